"""Reading transactions, destinations, moments and trade shares."""

import pandas as pd
import pytest
from pytest import approx

from gtrade.errors import InputError
from gtrade.firms.destinations import read_destinations, read_moments
from gtrade.firms.transactions import read_labor_shares, read_relationships
from gtrade.papers.matching.steps import ingest
from gtrade.shipped import shipped
from gtrade.storage.source import source_at
from gtrade.world.trade_shares import read_trade_shares

EXAMPLES = shipped("data_synthetic/examples/matching")


@pytest.fixture
def file(tmp_path):
    def write(*lines, name="table.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return source_at(tmp_path / name)

    return write


def edited(name, old, new):
    return (EXAMPLES / name).read_text(encoding="utf-8").replace(old, new)


def test_transactions_are_cleaned_with_a_ledger(file):
    source = file(
        "seller,buyer,destination,value,year",
        "a,x,DE,10,2005", "a,x,Germany,5,2005", "a,x,ESP,7,2005", "b,x,DEU,4,2005", "b,x,DEU,-4,2005",
        "b,,DEU,3,2005", "b,y,FR,2,2005", "b,y,USA,1,2005", "c,z,DEU,9,2004",
    )  # fmt: skip
    pairs, ledger = read_relationships(source, ["DEU", "ESP", "FRA"], "FRA", 2005)
    assert pairs[["destination", "value"]].to_numpy().tolist() == [["DEU", 15], ["ESP", 7]]
    assert ledger.set_index("reason")["value"].drop("").to_dict() == {
        "another year": 9,
        "a blank cell": 3,
        "sold at home": 2,
        "destination not in the table of destinations": 1,
        "same seller and buyer": 0,
        "no sales net of returns": 0,
    }
    with pytest.raises(InputError, match=r"covers 2004, 2005.*matching.year"):
        read_relationships(source, ["DEU"], "FRA")
    with pytest.raises(InputError, match="no sale"):
        read_relationships(source, ["ITA"], "FRA", 2005)


def test_labor_shares(file):
    header = "firm_id,labor_cost,input_purchases"
    shares, ledger = read_labor_shares(file(header, "a,1,3", "b,0,2", "c,,2", "d,-1,5", "e,0,0"))
    assert shares.tolist() == [0.25, 0]
    assert ledger["rows"].tolist() == [5, 3, 2]
    with pytest.raises(InputError, match="rows 2, 3") as error:
        read_labor_shares(file(header, "secret,1,3", "secret,1,2"))
    assert "secret" not in str(error.value)


def test_the_papers_column_names_are_synonyms(file):
    text = edited("moments.csv", "_in_hub", "_in_germany").replace("market_share", "french_share")
    expected = read_moments(source_at(EXAMPLES / "moments.csv"), "FRA")
    pd.testing.assert_frame_equal(read_moments(file(text), "FRA"), expected)


def test_all_faults_in_the_moments_are_listed(file):
    text = edited("moments.csv", "BEL,2000,0.09", "BEL,2000,9").replace("900,2700", "900,800").replace("12,65", "12,6")
    with pytest.raises(InputError) as error:
        read_moments(file(text), "FRA")
    assert [(p.column, p.rows) for p in error.value.problems] == [
        ("market_share", [2]),
        ("relationships", [6]),
        (None, [4]),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("BEL", "DE", "rows 2, 3"), ("market_share", "share", "no such column"), ("15000", "0", "not positive")],
)
def test_faults_in_the_destinations(file, old, new, message):
    with pytest.raises(InputError, match=message):
        read_destinations(file(edited("destinations.csv", old, new)), "FRA")


def test_trade_shares_in_any_layout(file, tmp_path):
    square = read_trade_shares(source_at(EXAMPLES / "trade_shares.csv"))
    assert square.loc["PRT", "ESP"] == approx(0.12)
    square.stack().reset_index(name="share").to_csv(tmp_path / "long.csv", index=False)
    square.iloc[::-1].reset_index().to_stata(tmp_path / "square.dta", write_index=False)
    sources = [
        source_at(tmp_path / "long.csv"),
        source_at(tmp_path / "square.dta"),
        file(edited("trade_shares.csv", "destination", ""), name="no_corner.csv"),
        file(edited("trade_shares.csv", "destination,BEL,DEU", "importer,BE,Germany"), name="names.csv"),
    ]
    for source in sources:
        pd.testing.assert_frame_equal(read_trade_shares(source), square)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.45", "45", "row 2.*over 1"),
        ("0.45", "", "row 2.*no share from itself"),
        ("0.025", "-0.025", "row 3.*negative"),
        ("\nPRT", "\nITA", "ITA, PRT"),
        ("\nPRT", "\nES", "rows 4, 6.*twice"),
    ],
)
def test_faults_in_the_trade_shares(file, old, new, message):
    with pytest.raises(InputError, match=message):
        read_trade_shares(file(edited("trade_shares.csv", old, new)))


def test_every_country_needs_its_value_added_share(file):
    with pytest.raises(InputError, match="lacks DEU, ESP, FRA, PRT"):
        ingest.trade_shares(
            source_at(EXAMPLES / "trade_shares.csv"), file("destination,value_added_share", "BE,0.3"), 0.3
        )


def test_the_example_folder():
    sources = [source_at(EXAMPLES / f"{name}.csv") for name in ("transactions", "destinations", "producers")]
    summary = ingest.transactions(*sources, "FR", None).summary
    assert summary == {
        "home": "FRA",
        "relationships": 19,
        "exporters": 7,
        "schemes": {},
        "buyers": 14,
        "destinations": 4,
    }

"""From VAT records to the sample's network (Appendix C), and the other readers."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade.errors import InputError
from gtrade.firms.moments import read_moments
from gtrade.firms.network.broad_sectors import classify
from gtrade.firms.network.company_names import same_company
from gtrade.firms.network.construction import networks_by_year
from gtrade.firms.network.firm_shocks import read_firm_shocks
from gtrade.firms.network.link_matrix import read_link_matrix
from gtrade.firms.network.records import read_records
from gtrade.network import Economy
from gtrade.papers.network.steps.ingest import ingest
from gtrade.settings.network import NetworkSample
from gtrade.shipped import shipped
from gtrade.storage.source import source_at
from gtrade.synthetic.belgium import achieved_moments, sector_targets, synthetic_belgium
from gtrade.synthetic.vat_records import as_recorded
from tests.network.reference import cyclic_economy

TABLES = ("firms", "links", "ownership", "foreign_parents")
FIRMS = "firm_id,sector,sales,labor_cost,imports,exports A,10,100,20,30,10 B,46,80,20,0,20"
LINKS = "seller,buyer,value A,B,40"


@pytest.fixture
def write(tmp_path):
    def source(name, text):
        """Spaces separate lines."""
        (tmp_path / f"{name}.csv").write_text(text.replace(" ", "\n") + "\n", encoding="utf-8")
        return source_at(tmp_path / f"{name}.csv")

    return source


@pytest.fixture
def clean(write):
    def run(firms=FIRMS, links=LINKS, ownership=None, **options):
        stakes = ownership and write("ownership", ownership)
        return ingest(write("firms", firms), write("links", links), stakes, None, NetworkSample(**options)).data

    return run


def reasons(data):
    return (
        data["ledger"].set_index("reason")["rows_affected"].drop("").filter(regex="^(?!activities read as)").to_dict()
    )


def test_the_example_cleans_to_the_four_firm_economy():
    records = read_records(*(source_at(shipped("data_synthetic/examples/network") / f"{name}.csv") for name in TABLES))
    (network,) = networks_by_year(records, NetworkSample())
    assert network.firms["firm_id"].tolist() == ["MILL", "BAKERY", "GROCER", "CATERER"]
    assert network.firms["sector"].tolist() == ["10", "10", "47", "56"]
    ours, expected = Economy.from_tables(network.firms, network.links), cyclic_economy()
    assert ours.flows.toarray() == approx(expected.flows.toarray())
    for account in ("labor_cost", "imports", "exports", "household_sales"):
        assert getattr(ours, account) == approx(getattr(expected, account))


def test_odd_links_follow_their_rules(clean):
    data = clean(links="seller,buyer,value A,B,25 A,B,15 A,A,7 A,X,5 X,B,9 B,A,0")
    assert reasons(data) == {
        "internal sales netted": 1,
        "unknown seller or buyer": 2,
        "sale to itself": 1,
        "zero value": 1,
        "same seller and buyer": 1,
    }
    assert data["links"].to_numpy().tolist() == [[0, 1, 40]]
    assert data["firms"]["household_sales"].tolist() == [100 - 7 - 10 - 40, 60]


def test_turnover_is_raised_to_recorded_sales(clean):
    data = clean(links="seller,buyer,value A,B,95")
    assert data["firms"][["sales", "household_sales"]].iloc[0].tolist() == [105, 0]
    assert reasons(data) == {"turnover raised to exports plus sales to firms": 1}


def test_closed_loops_are_dropped(clean):
    idle = FIRMS + " C,46,50,0,0,0 D,46,50,0,0,0 E,46,50,0,0,0 F,46,50,0,0,0"
    links = LINKS + " C,D,9 D,C,9 A,E,9 E,F,9"
    assert reasons(clean(idle, links))["no labour cost"] == 4
    kept = clean(idle, links, require_labor=False)
    assert kept["firms"]["firm_id"].tolist() == ["A", "B", "E", "F"]
    assert reasons(kept)["no labour or imports anywhere upstream"] == 2

    data = clean(FIRMS + " C,46,50,5,0,0 D,46,50,5,0,0 E,46,50,5,0,0", LINKS + " C,D,50 D,C,50 A,C,8 E,A,50")
    assert data["firms"]["firm_id"].tolist() == ["A", "B", "E"]
    assert reasons(data)["no final sales anywhere downstream"] == 2
    assert data["firms"]["household_sales"][0] == 50


def test_firms_may_have_no_links(clean):
    assert clean(links="seller,buyer,value")["firms"]["household_sales"].tolist() == [90, 60]


def test_all_faults_are_reported_by_row_and_not_by_name(clean):
    with pytest.raises(InputError) as caught:
        clean(FIRMS + " SECRET,10,-5,1,0,0 SECRET,10,5,1,0,0", LINKS + " B,A,-1", "owner,owned,share A,B,140")
    found = [(problem.file, problem.column, problem.rows) for problem in caught.value.problems]
    assert found == [
        ("firms.csv", "sales", [4]),
        ("firms.csv", "firm_id", [5]),
        ("links.csv", "value", [3]),
        ("ownership.csv", "share", [2]),
    ]
    assert "SECRET" not in str(caught.value)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"links": "seller,buyer,value X,Y,4"}, "same identifiers"),
        ({"links": LINKS + " b.,A,4"}, "row 3: the table of firms has this identifier"),
        ({"firms": FIRMS.replace(",20,", ",0,")}, "no labour cost"),
        ({"links": "seller,buyer,value A,B,90 B,A,60"}, "nothing for households"),
        ({"links": "seller,buyer,value,year A,B,4,2001 A,B,4,2002"}, "network.sample.year"),
        ({"ownership": "owner,owned,share,year A,B,1,2001"}, "network.sample.year"),
    ],
)
def test_unusable_data_are_explained(clean, tables, message):
    with pytest.raises(InputError, match=message):
        clean(**tables)


def test_control_is_transitive_and_passes_through_holding_companies(clean):
    firms = FIRMS + " C,46,50,5,0,0 D,46,50,5,0,0"
    data = clean(firms, ownership="owner,owned,share HOLDING,B,50 HOLDING,C,100 C,D,60 A,B,49")
    assert data["firms"][["firm_id", "sales"]].to_numpy().tolist() == [["A", 100], ["B", 180]]


@pytest.mark.parametrize(
    ("a", "b", "head"),
    [("0,900", "1,5", "B"), ("1,900", "1,5", "A"), ("0,", "0,5", "B"), ("0,", "0,", "B"), ("0,9", "0,", "A")],
)
def test_the_head_is_the_only_filer_or_else_the_largest(clean, a, b, head):
    firms = (
        f"firm_id,sector,sales,labor_cost,imports,exports,full_filer,total_assets A,10,99,9,9,9,{a} B,46,99,9,0,0,{b}"
    )
    (firm,) = clean(firms, ownership="owner,owned,share A,B,1")["firms"].itertuples()
    assert (firm.firm_id, firm.sector) == (head, {"A": "10", "B": "46"}[head])


def test_firms_keep_their_head_and_survive_a_missed_filing(clean):
    assets = {2010: (9, 1), 2011: (1, 9), 2012: (1, 9), 2013: (1, 9), 2014: (1, 9)}
    rows = [
        f"{firm},10,99,9,9,9,{size},{year}" for year in assets for firm, size in zip("AB", assets[year], strict=True)
    ]
    firms = " ".join(["firm_id,sector,sales,labor_cost,imports,exports,total_assets,year", *rows])
    links = " ".join(["seller,buyer,value,year", *(f"A,B,5,{year}" for year in assets)])
    ownership = "owner,owned,share,year A,B,1,2010 A,B,1,2012"
    heads = {year: clean(firms, links, ownership, year=year)["firms"]["firm_id"].tolist() for year in assets}
    assert heads == {2010: ["A"], 2011: ["A"], 2012: ["A"], 2013: ["A", "B"], 2014: ["A", "B"]}
    assert set(clean(firms, links, ownership)["coverage"]["year"]) == set(assets)


def test_spellings_of_one_parent():
    names = ["Société Exemple S.A.", "SOCIETE EXEMPLE", "Societe Exemples SA", "Société Autre S.A.", "N.V.", "S.A."]
    assert pd.factorize(same_company(names, 0.85))[0].tolist() == [0, 0, 0, 1, 2, 3]


@pytest.mark.parametrize(
    ("codes", "sectors", "in_sample"),
    [
        (["111", "1011", "6419"], ["01", "10", "64"], 2),
        (["1.1", "C10.11", "47"], ["01", "10", "47"], 3),
        (["1", "2", "3"], ["1", "2", "3"], 3),
        (["food", "64", "4"], ["food", "64", "4"], 3),
    ],
)
def test_sector_codes(codes, sectors, in_sample):
    found = classify(pd.Series(codes, dtype="category"), None)
    assert (found["sector"].tolist(), found["broad_sector"].count()) == (sectors, in_sample)


def test_synthetic_records_clean_back_to_the_network(tmp_path):
    firms, links = synthetic_belgium(6000, 10, seed=1)
    for name, table in as_recorded(firms, links, seed=1).items():
        table.to_parquet(tmp_path / f"{name}.parquet")
    data = ingest(*(source_at(tmp_path / f"{name}.parquet") for name in TABLES), NetworkSample()).data
    cleaned, made = Economy.from_tables(data["firms"], data["links"]), Economy.from_tables(firms, links)
    assert np.sort(cleaned.sales) == approx(np.sort(made.sales))
    assert np.sort(cleaned.flows.data) == approx(np.sort(made.flows.data))
    assert np.sort(cleaned.household_sales) == approx(np.sort(made.household_sales))

    achieved = achieved_moments(firms)
    assert achieved.loc["Manufacturing"].to_dict() == approx(
        sector_targets().loc["Manufacturing", achieved.columns].to_dict(), rel=0.02
    )
    customers = np.bincount(links["seller"])
    assert customers.max() > 30 * np.median(customers)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("seller,buyer,value a,b,2 a,b,1 b,c,4 c,c,9 c,a,5", "abc"),
        ("7,3,0 0,0,4 5,0,9", "123"),
        ("3 7,3,0 0,0,4 5,0,9", "123"),
        (",3, ,,4 5,,", "123"),
        ("seller,b,a,c a,3,0,0 b,0,0,4 c,0,5,9", "abc"),
        (",4,5,6 4,0,3,0 5,0,0,4 6,5,0,0", "456"),
    ],
)
def test_links_as_a_table_or_a_matrix(write, text, names):
    found, flows, _ = read_link_matrix(write("links", text))
    assert "".join(found) == names
    assert flows.toarray().tolist() == [[0, 3, 0], [0, 0, 4], [5, 0, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3 4,5,6", "not a square"),
        ("0,-1 1,0", "negative"),
        (",a,b a,0,1 c,1,0", "same firms"),
        ("seller,buyer a,b", "value"),
    ],
)
def test_bad_matrices_are_explained(write, text, message):
    with pytest.raises(InputError, match=message):
        read_link_matrix(write("links", text))


def test_real_matrices_are_read_as_they_are(real_data):
    for known in pd.read_csv(real_data / "ordering" / "optima.csv").itertuples():
        assert read_link_matrix(source_at(real_data / "ordering" / known.instance))[1].sum() == known.total_weight


def test_bad_shocks_and_moments_are_explained(write):
    with pytest.raises(
        InputError, match=r"(?s)row 3: this firm is not in the sample.*row 2: this is not a gross change"
    ):
        read_firm_shocks(write("shock", "firm_id,import_price A,-0.1 X,1"), pd.Series(["A", "B"]))
    with pytest.raises(InputError, match=r"(?s)Did you mean 'sales'.*cannot give 2"):
        read_moments(write("moments", "moment,value,standard_error sale,1,1"), {"sales": (0, 9)}, needed=2)

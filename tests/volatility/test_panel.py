"""Reading and cleaning panels."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtrade import InputError
from gtrade.firms.panel.codes import sector_names
from gtrade.firms.panel.read import ingest_panel, read_panel
from gtrade.firms.panel.records import Panel
from gtrade.numerics.sorting import counting_order, renumber
from gtrade.settings.volatility import Sample
from gtrade.storage.source import source_at
from tests.volatility.reference import from_paths, random_panel

BY_DESTINATION, TOTALS = "firm_id,year,sector,destination,sales", "firm_id,year,sector,sales,exports"
CUSTOMS = "firm_id,year,destination,value"


@pytest.fixture
def ingest(tmp_path):
    """Read tables given as lines. Gives {(firm, destination, year): sales}, the panel, and rows by reason."""

    def written(name, lines):
        (tmp_path / name).write_text("\n".join(lines.split()) + "\n", encoding="utf-8")
        return source_at(tmp_path / name)

    def read(panel, customs=None, sector_map=None, **sample):
        others = [lines and written(name, lines) for name, lines in (("c.csv", customs), ("m.csv", sector_map))]
        found, ledger = ingest_panel(written("p.csv", panel), *others, Sample(**sample), "FRA")
        keys = found.firm_ids[found.firm], np.array(found.destinations)[found.destination], found.years[found.period]
        reasons = ledger[ledger["reason"] != ""].set_index("reason")["rows_affected"].to_dict()
        return dict(zip(zip(*keys, strict=True), found.sales, strict=True)), found, reasons

    return read


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 300))))
def test_counting_sort_and_renumbering_agree_with_numpy(pairs):
    first, second = np.array(pairs, dtype=np.int16).reshape(-1, 2).T
    assert counting_order(first, second).tolist() == np.lexsort([second, first]).tolist()
    assert [part.tolist() for part in renumber(second)] == [p.tolist() for p in np.unique(second, return_inverse=True)]


def test_copies_are_dropped_and_other_repeats_added(ingest):
    sales, panel, reasons = ingest(
        f"""{BY_DESTINATION} A,2001,15,DE,5 A,2001,15,DEU,2 A,2001,15,DE,5 A,2000,15,fr,7 A,2002,15,DE,0
        A,2003,15,DE, A,2004,15,DE,-1 ,2000,15,FR,3 A,2000,15,,3 B,2000,,FR,4 A,1999,15,FR,9""",
        first_year=2000,
    )
    assert sales == {("A", "DEU", 2001): 7, ("A", "FRA", 2000): 7}
    assert panel.home.tolist() == [False, True]
    assert reasons == {
        "another year": 1,
        "sales blank, zero or negative": 3,
        "no identifier": 1,
        "no destination": 1,
        "exact copy of another row": 1,
        "same firm, destination and year as another row": 1,
        "firm never has a sector": 1,
    }


def test_a_firm_keeps_the_sector_in_which_it_sold_most(ingest):
    _, panel, reasons = ingest(
        "firm_id,year,sector,sales A,2000,15,1 A,2001,15,1 A,2002,24,3 A,2003,,9 B,2000,51,2 B,2001,40,2"
    )
    assert [panel.sectors[sector] for sector in panel.firm_sector] == ["24", "40"]
    assert panel.manufacturing.tolist() == [True, False]
    assert reasons == {"moved to the firm's main sector": 4}


def test_totals_and_exports_make_two_destinations(ingest):
    sales, _, reasons = ingest(f"{TOTALS} A,2000,15,10,4 A,2001,15,10, A,2002,15,10,12 A,2003,15,10,-1 A,2000,15,3,1")
    home, abroad = {2000: 8, 2001: 10, 2003: 10}, {2000: 5, 2002: 10}
    assert sales == {("A", "home", y): x for y, x in home.items()} | {("A", "abroad", y): x for y, x in abroad.items()}
    assert reasons["exports above sales cut to sales"] == reasons["negative exports set to zero"] == 1


def test_customs_give_the_proportions_and_tax_returns_the_totals(ingest):
    sales, _, reasons = ingest(
        f"{TOTALS} 01,2000,15,100,40 02,2000,15,50,10 03,2000,15,20,0 04,2000,15,30, 05,2000,15,8,8",
        f"""{CUSTOMS} 1,2000,DE,10 1,2000,DE,5 1,2000,US,5 1,2000,FR,9 1,2001,US,5 3,2000,US,5 4,2000,US,6 9,2000,US,1
        1,2000,,2 1,2000,IT,0""",
    )
    assert {key[:2]: value for key, value in sales.items()} == {
        ("01", "home"): 60,
        ("01", "DEU"): 30,
        ("01", "USA"): 10,
        ("02", "home"): 40,
        ("03", "home"): 20,
        ("04", "home"): 24,
        ("04", "USA"): 6,
    }
    assert reasons["exports that customs do not record"] == reasons["firm has no sales in that year"] == 2
    assert reasons["exports differ from the customs' total"] == reasons["firm declares no exports"] == 1


def test_merging_gives_back_the_panel_that_was_split():
    frame = random_panel(0)
    abroad = frame[frame["destination"] != "FRA"]
    totals = frame.assign(exports=abroad["sales"]).groupby(["firm_id", "year", "sector"], as_index=False)
    merged = read_panel(totals[["sales", "exports"]].sum(), abroad.assign(value=abroad["sales"] * 1000))
    direct = Panel.from_frames(read_panel(frame).frames().get)
    assert np.sort(merged.sales) == pytest.approx(np.sort(direct.sales))
    assert merged.sales[merged.rows_in("exports")] == pytest.approx(direct.sales[direct.rows_in("exports")])


@pytest.mark.parametrize(
    ("codes", "expected"),
    [(["15.1A", "011A"], ["15", "01"]), (["111", "1511"], ["01", "15"]), (["1.11", "15.1"], ["01", "15"])],
)
def test_codes_are_cut_with_their_leading_zeros(codes, expected):
    assert sector_names(codes, 2, {}) == expected


def test_sectors_are_merged_chosen_and_dropped(ingest):
    rows = " ".join(f"F{code},2000,{code},1" for code in ("011A", "151A", "160Z", "651C", "741J"))
    panel = ingest(
        f"firm_id,year,sector,sales {rows}",
        sector_map="code,group 16,15",
        sector_digits=2,
        sectors=["10-70"],
        drop_sectors="6*",
    )[1]
    assert (panel.sectors, len(panel)) == (("15",), 2)


def test_codes_that_could_mean_several_things_name_no_manufacturing():
    frame = from_paths({"10": [(1,)], "20": [(1,)], "35": [(1,)]})
    found = {
        name: read_panel(frame, sample=Sample(classification=name)).manufacturing.tolist()
        for name in ("auto", "own", "isic3", "isic4")
    }
    assert found == {"auto": [0, 0, 0], "own": [0, 0, 0], "isic3": [0, 1, 1], "isic4": [1, 1, 0]}


def test_the_home_market_can_be_named(ingest):
    panel = ingest(f"{BY_DESTINATION} A,2000,15,001,1 A,2000,15,250,1", home_market=1)[1]
    assert panel.home.tolist() == [True, False]


@pytest.mark.parametrize(
    ("panel", "options", "message"),
    [
        (f"{TOTALS} A,2000,15,0,0", {}, "No row of the panel is left .sales blank"),
        (TOTALS, {}, "no rows"),
        (f"{TOTALS} A,2000,15,1,0", {"sectors": "99"}, "sample.sectors fits none"),
        (f"{TOTALS} A,2000,15,9,1", {"customs": f"{CUSTOMS} B,2000,DE,1"}, "same firm_id"),
        (f"{BY_DESTINATION} A,2000,15,FR,1", {"customs": f"{CUSTOMS} A,2000,DE,1"}, "by destination already"),
        (f"{TOTALS} A,2000,15,x,1 A,2001,15,1,1", {"customs": "firm_id,year,value A,2000,1"}, "(?s)row 2.*destination"),
    ],
)
def test_bad_input(ingest, panel, options, message):
    with pytest.raises(InputError, match=message):
        ingest(panel, **options)


def test_a_frame_needs_its_columns_and_whole_years():
    with pytest.raises(InputError, match="column 'sector'"):
        read_panel(pd.DataFrame({"firm_id": [1], "year": [2000], "sales": [1.0]}))
    with pytest.raises(InputError, match=r"(?s)'year', row 1: the cell is empty.*not a number"):
        read_panel(from_paths({"a": [(1, np.inf)]}).assign(year=[2000, np.nan]))

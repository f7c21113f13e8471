"""The same kinds of mistake in the panels, the industries, the network and the transactions."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade import InputError, read_panel, read_world
from gtrade.firms.destinations import read_destinations
from gtrade.firms.industries import read_industries
from gtrade.firms.moments import read_moments
from gtrade.firms.network.broad_sectors import classify
from gtrade.firms.network.firm_shocks import read_firm_shocks
from gtrade.firms.network.link_matrix import read_link_matrix
from gtrade.firms.network.read import read_network
from gtrade.firms.trade_panel import read_trade_panel
from gtrade.firms.transactions import check_against_markets, read_labor_shares, read_relationships
from gtrade.settings.base import TableFormat
from gtrade.settings.volatility import Sample
from gtrade.shipped import shipped
from gtrade.storage.source import source_at
from tests.plausibility.doubts import noticed, table

EXAMPLES = shipped("data_synthetic/examples")


def transactions(transactions, producers):
    markets = read_destinations(source_at(EXAMPLES / "matching/destinations.csv"), "FRA")
    check_against_markets(read_relationships(transactions, list(markets.index), "FRA")[0], markets)
    read_labor_shares(producers)


READERS = {
    "volatility panel": lambda panel: read_panel(panel),
    "volatility totals customs": lambda totals, customs: read_panel(totals, customs),
    "shocks/panel firms exports": lambda **tables: read_trade_panel(tables, read_world(EXAMPLES / "world.csv"), "FRA"),
    "advantage firms sector_imports": lambda firms, sector_imports: read_industries(firms, sector_imports),
    "network firms links ownership": lambda **tables: read_network(tables),
    "matching transactions producers": transactions,
}
PANEL, TOTALS, TRADE_PANEL, INDUSTRIES, NETWORK, MATCHING = READERS


def read(reader, changed=None, change=None):
    folder, *names = reader.split()
    tables = {name: pd.read_csv(EXAMPLES / folder / f"{name}.csv") for name in names}
    return noticed(READERS[reader], **tables | ({changed: change(tables[changed])} if changed else {}))


def times(factor, column, where=None):
    return lambda rows: rows.assign(**{column: rows[column] * np.where(rows.eval(where) if where else True, factor, 1)})


def swapped(one, other):
    return lambda rows: rows.rename(columns={one: other, other: one})


def twice(rows):
    return pd.concat([rows, rows])


def relabelled(column, kept=2):
    return lambda rows: rows.assign(
        **{column: [f"{at}" + "-01" * (n % 5 >= kept) for n, at in enumerate(rows[column])]}
    )


@pytest.mark.parametrize("reader", READERS)
def test_the_examples_are_quiet_as_frames(reader):
    assert read(reader)[1] == {}


@pytest.mark.parametrize(
    ("reader", "changed", "change", "code"),
    [
        (PANEL, "panel", times(1000, "sales", "year > 2002"), "money-units"),
        (PANEL, "panel", times(1 / 6.56, "sales", "year > 2001"), "money-units"),
        (PANEL, "panel", times(1000, "sales", "destination != 'FRA'"), "money-units"),
        (PANEL, "panel", twice, "rows-repeated"),
        (PANEL, "panel", lambda rows: pd.concat([rows, rows.assign(sector=24)]), "firms-repeated"),
        (PANEL, "panel", times(-1, "sales", "year == 2001"), "value-dropped"),
        (TOTALS, "totals", swapped("sales", "exports"), "identity-broken"),
        (TOTALS, "customs", times(0.001, "value"), "money-units"),
        (TOTALS, "customs", relabelled("firm_id"), "ids-unmatched"),
        (TOTALS, "customs", lambda rows: rows.replace("USA", "FRA"), "trade-with-home"),
        (TOTALS, "customs", twice, "rows-repeated"),
        (TRADE_PANEL, "firms", times(1000, "value_added", "year > 2003"), "money-units"),
        (TRADE_PANEL, "exports", lambda rows: rows.assign(value=1e6 + rows.index), "money-units"),
        (TRADE_PANEL, "exports", relabelled("firm_id", 4), "ids-unmatched"),
        (TRADE_PANEL, "exports", lambda rows: rows.replace("USA", "Atlantis"), "countries-unknown"),
        (INDUSTRIES, "firms", times(3, "exports"), "identity-broken"),
        (INDUSTRIES, "firms", times(0.001, "exports"), "money-units"),
        (INDUSTRIES, "firms", lambda rows: pd.concat([rows, times(0.9, "exports")(rows)]), "firms-repeated"),
        (INDUSTRIES, "sector_imports", times(1000, "imports"), "money-units"),
        (INDUSTRIES, "sector_imports", times(0.001, "imports"), "money-units"),
        (INDUSTRIES, "sector_imports", twice, "rows-repeated"),
        (INDUSTRIES, "sector_imports", lambda rows: rows.replace(2423, 2424), "value-dropped"),
        (NETWORK, "links", times(0.001, "value"), "money-units"),
        (NETWORK, "firms", times(1000, "labor_cost"), "money-units"),
        (NETWORK, "firms", times(8, "labor_cost"), "identity-broken"),
        (NETWORK, "links", relabelled("buyer"), "ids-unmatched"),
        (NETWORK, "links", lambda rows: pd.concat([rows, swapped("seller", "buyer")(rows)]), "rows-repeated"),
        (NETWORK, "links", lambda rows: rows[:0], "table-empty"),
        (NETWORK, "firms", lambda rows: rows.replace({"sector": {56: "56?"}}), "codes-unknown"),
        (NETWORK, "ownership", relabelled("owned", 0), "ids-unmatched"),
        (MATCHING, "transactions", times(1000, "value"), "money-units"),
        (MATCHING, "transactions", twice, "rows-repeated"),
        (MATCHING, "transactions", lambda rows: rows.replace("ESP", "FRA"), "trade-with-home"),
        (MATCHING, "transactions", lambda rows: rows.replace("ESP", "Spian"), "value-dropped"),
        (MATCHING, "transactions", lambda rows: rows.replace("B01", "Total"), "totals-beside-parts"),
        (MATCHING, "producers", times(0.001, "labor_cost"), "money-units"),
    ],
)
def test_each_kind_of_mistake_is_noticed(reader, changed, change, code):
    assert code in read(reader, changed, change)[1]


@pytest.mark.parametrize(("label", "includes_home"), [("Total", True), ("World", True), ("World", False)])
def test_a_panels_totals_are_not_a_destination(label, includes_home):
    sound = read(PANEL)[0]

    def with_totals(rows):
        parts = rows if includes_home else rows[rows["destination"] != "FRA"]
        totals = parts.groupby(["firm_id", "year", "sector"], as_index=False)["sales"].sum()
        return pd.concat([rows, totals.assign(destination=label)])

    found, notices = read(PANEL, "panel", with_totals)
    assert (found.destinations, list(notices)) == (sound.destinations, ["totals-beside-parts"])
    assert found.sales == approx(sound.sales)


def test_a_panel_knows_its_home_among_numbers_and_keeps_a_frames_integers():
    rows = pd.DataFrame({"firm_id": [10, 9, 9], "year": 2000, "sector": 15, "destination": [251, 842, 276], "sales": 5})
    panel = noticed(read_panel, rows)[0]
    assert (panel.firm_ids.tolist(), panel.home.tolist()) == ([9, 10], [True, False, False])


def test_a_panels_bare_divisions_are_isics():
    assert read(PANEL)[0].manufacturing.tolist() == [True, True, False]


def test_chiles_survey_is_quiet(real_data):
    format = TableFormat(columns={"firm_id": "padron", "sector": "ciiu", "sales": "rY", "exports": "rexport"})
    path, sample = real_data / "chile" / "DATA_KL_EXIM5_2023.xls", Sample(sector_digits=3)
    assert noticed(read_panel, path, format=format, sample=sample)[1] == {}


def test_transactions_take_any_scheme_of_countries():
    rows = table("seller,buyer,destination,value A,X,004,30 A,Y,400,20 B,Z,720,15")
    pairs = noticed(read_relationships, rows, ["CHN", "DEU", "USA"], "FRA")[0][0]
    assert pairs.set_index("destination")["value"].to_dict() == {"CHN": 15, "DEU": 30, "USA": 20}


@pytest.mark.parametrize(
    ("codes", "divisions"),
    [
        (["2080", "2834", "3711", "5311", "7372"], "11 21 29 47 58"),
        (["15.8C", "34.1Z", "10.71C", "-9"], "10 29 10 nan"),
    ],
)
def test_a_networks_other_classifications_are_not_taken_for_nace_2(codes, divisions):
    found = noticed(classify, pd.Series(codes, dtype="category"), None)[0]
    assert " ".join(map(str, found["sector"])) == divisions


@pytest.mark.parametrize(("cell", "change"), [("+10%", 1.1), ("10%", 1.1), ("-5%", 0.95), ("1.1", 1.1), ("2", 2)])
def test_a_firms_shock_in_percent(cell, change):
    prices, _ = read_firm_shocks(table(f"firm_id,import_price B,{cell}"), pd.Series(["A", "B"]))
    assert prices == approx([1, change])


@pytest.mark.parametrize(("cell", "message"), [("10", "rise of 900%"), ("0.1", "fall of 90%"), ("110%", "new level")])
def test_a_firms_shock_that_is_no_gross_change(cell, message):
    with pytest.raises(InputError, match=message):
        read_firm_shocks(table(f"firm_id,export_demand A,{cell}"), pd.Series(["A"]))


def test_a_matrix_and_moments_may_be_frames():
    matrix = pd.DataFrame([[0, 2], [3, 0]], list("ab"), list("ab"))
    for frame, names in ((matrix, ["a", "b"]), (pd.DataFrame(matrix.to_numpy()), ["1", "2"])):
        found, flows, _ = read_link_matrix(frame)
        assert (found.tolist(), flows.toarray().tolist()) == (names, [[0, 2], [3, 0]])
    assert read_moments(table("moment,value a,50%"), {"a": (0, 1)})["value"].tolist() == [0.5]

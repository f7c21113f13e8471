"""Figures 1 to 3, A1 and Tables 1 and A1 to A3, against the firms' records and plain regressions."""

import numpy as np
import pandas as pd
import pytest

from gtrade import shocks
from gtrade.firms.trade_panel import TradePanel
from gtrade.papers.shocks.exhibits.regressions import panel_sample
from gtrade.papers.shocks.exhibits.specifications import ON_PANEL
from gtrade.synthetic.trade_panel import PLANTED
from gtrade.world.growth import by_year

TRADABLE = ["c3", "c9"]


@pytest.fixture(scope="module")
def firms(records, calibrated):
    """The firms' accounts, with their imports and their response to the world productivity shock."""
    imports = records["imports"].groupby("firm_id")["value"].sum()
    firms = records["firms"].set_index("firm_id").assign(imports=imports).fillna({"imports": 0})
    return firms.join(shocks.counterfactual(calibrated()).by_firm().set_index("firm_id")[["weight", "growth"]])


def test_figure_1_counts_heavy_traders(built, firms):
    ours, tradable = built["shocks_figure_1"].manifest["ours"], firms[firms["sector"].isin(TRADABLE)]
    heavy = tradable["exports"] > tradable["sales"] / 2
    assert ours["Value added of those that export over half"] == pytest.approx(
        np.average(heavy, weights=tradable["value_added"])
    )
    assert ours["Firms that import over 40%"] == pytest.approx(
        np.mean(firms["imports"] > 0.4 * firms["input_purchases"])
    )


def test_figure_2_adds_up_to_the_mean_and_to_gdp(built, firms):
    by_size, histogram = (built["shocks_figure_2"].read(name) for name in ("by_size", "histogram"))
    assert by_size["firms"] @ by_size["growth"] == pytest.approx(firms["growth"].mean())
    largest = firms.nlargest(round(by_size["firms"].iloc[-1] * len(firms)), "weight")
    assert by_size[["growth", "value_added"]].iloc[-1].tolist() == pytest.approx(
        [largest["growth"].mean(), largest["weight"].sum()]
    )
    edge = histogram["growth_from"].iloc[len(histogram) // 2]
    assert histogram["firms"][histogram["growth_from"] < edge].sum() == pytest.approx(np.mean(firms["growth"] < edge))


def test_figure_3_splits_gdp_by_the_trade_in_the_records(built, firms):
    groups, points = built["shocks_figure_3"].read("groups").set_index("status"), firms["weight"] * firms["growth"]
    exporter, importer = firms["exports"] > 0, firms["imports"] > 0
    assert (exporter & ~firms["sector"].isin(TRADABLE)).any()
    for status, member in {"Both": exporter & importer, "Importer only": ~exporter & importer}.items():
        expected = [member.mean(), firms["weight"][member].sum(), points[member].sum() / points.sum()]
        assert groups.loc[status, ["firms", "value_added", "contribution"]].tolist() == pytest.approx(expected)


def test_figure_a1_keeps_merchants_own_labour_shares_and_the_tables_mean_for_others(built, firms, calibrated):
    bins = built["shocks_figure_a1"].read("bins").query("panel == 'Non-tradable sectors' and up_to < 0.31")
    services, world = firms[~firms["sector"].isin(TRADABLE)], calibrated(False).world
    share = services["value_added"] / services["sales"]
    business = services["sector"] == "c30"
    mean = np.average(share[business], weights=services["sales"][business])
    share[business] *= world.labor_share[world.home, world.table.sector_codes.index("c30")] / mean
    assert bins["firms"].sum() == pytest.approx(np.mean(share <= 0.3))
    assert bins["value_added"].sum() == pytest.approx(np.average(share <= 0.3, weights=services["value_added"]))


def test_table_a1_counts_a_sector(built, firms):
    ours, chemicals = built["shocks_table_a1"].manifest["ours"], firms["sector"] == "c9"
    assert ours["Chemicals, firms"] == chemicals.sum()
    assert ours["Chemicals, share of value added"] == pytest.approx(np.average(chemicals, weights=firms["value_added"]))


def least_squares(sample, outcome, terms, effects):
    rows = sample.dropna(subset=[outcome, *terms])
    design = np.column_stack([rows[list(terms)], pd.get_dummies(rows[effects], dtype=float)])
    return np.linalg.lstsq(design, rows[outcome].to_numpy(float))[0]


def test_the_regression_tables_hold_least_squares_coefficients(built):
    panel = built["ingest_trade_panel"]
    sample = panel_sample(TradePanel.from_frames(panel.read, panel.tables), by_year(built["ingest_gdp"].read("growth")))
    trade = ["imports", "exports", "imports_growth", "exports_growth"]
    columns = {
        ("shocks_table_1", 2): ("value_added", [], "year"),
        ("shocks_table_a2", 2): ("input_costs", [], "sector_year"),
        ("shocks_table_a3", 2): ("value_added", trade, "sector_year"),
    }
    for (table, column), (outcome, more, effects) in columns.items():
        expected = least_squares(sample, outcome, ["size_world", "size", *more], effects)[0]
        assert built[table].manifest["ours"][f"({column}) Size × world growth"] == pytest.approx(expected, rel=1e-4)

    row = built["shocks_recovery"].read("recovery").set_index("term").loc["size_world"]
    estimate = least_squares(sample, "value_added", ON_PANEL[-1].terms, "sector_year")[0]
    assert row["gap"] * row["error"] == pytest.approx(estimate - PLANTED["size_world"], rel=1e-3)

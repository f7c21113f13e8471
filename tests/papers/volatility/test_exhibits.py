"""A number of every exhibit, against a hand-worked panel and plain group-bys."""

import numpy as np
import pytest
from pytest import approx

from gtrade.papers.volatility.rules import rules
from gtrade.synthetic.panel import synthetic_panel
from gtrade.world.table import World
from tests.conftest import build
from tests.volatility.reference import by_group_by, cleaned, from_paths, link_by_matrix, with_shocks

FIVE_FIRMS = {
    "15": [(100, 110, 99, 120, 126), (50, 45, 54, 60, 57), (20, 25, 24, 18, 27)],
    "51": [(80, 84, 100, 90, 99), (10, 12, 9, 10, 14)],
}
PANEL = synthetic_panel(150, years=range(2000, 2012))
ROWS = cleaned(PANEL)
KEPT = with_shocks(ROWS)
MADE = ROWS["sector"].astype(int).between(15, 37)


def built(folder, panel, names):
    panel.to_parquet(folder / "panel.parquet")
    changes = {"panel": folder / "panel.parquet", "sample": {"classification": "isic3"}}
    return build(folder / "results", names, {"volatility": changes})


@pytest.fixture(scope="module")
def exhibits(tmp_path_factory):
    return built(tmp_path_factory.mktemp("panel"), PANEL, [*(rule.name for rule in rules.exhibits), "ingest_world"])


def shown(artefact, row, heading):
    """A cell of the first table as people see it."""
    table = artefact.manifest["tables"][0]
    return float(next(cells for cells in table["rows"] if cells[0] == row)[table["headings"].index(heading)])


def weighted(rows, shock):
    return (rows["weight"] * rows[shock]).groupby(rows["year"]).sum()


def test_five_firms_by_hand(tmp_path):
    found = built(tmp_path, from_paths(FIVE_FIRMS), ["volatility", "volatility_moving_weights"])
    headline, moving = found["volatility"], found["volatility_moving_weights"].manifest["ours"]
    assert [headline.summary[f"sigma_{name}"] for name in ("aggregate", "firm")] == approx([0.022396992, 0.060688854])
    assert shown(headline, "Firm-specific", "Mean ratio") == approx(2.886336, abs=1e-4)
    assert "2.24% a year; shocks to individual firms alone would give 6.07%" in headline.manifest["answer"]
    terms = headline.read("variances").set_index("term")
    assert terms.loc["link", "initial"] == approx(-3.417139e-3)
    assert terms.loc["covariance", "moving"] == approx(-9.290777e-3)
    assert moving["Whole economy, aggregate, st. dev."] == approx(5.408964e-4**0.5)
    assert moving["Whole economy, firm-specific, relative SD"] == approx((3.312182e-3 / 5.408964e-4) ** 0.5)
    assert shown(found["volatility_moving_weights"], "Whole economy", "St. dev., fixed") == approx(0.0224)


def test_table_s1_leaves_out_the_first_and_last_years(exhibits):
    ours = exhibits["volatility_table_s1"].manifest["ours"]
    for sample, rows in (("Whole economy", ROWS), ("Manufacturing", ROWS[MADE])):
        total = np.log(rows.groupby("year")["sales"].sum()).diff().iloc[2:-1]
        kept = with_shocks(rows).groupby("year")[["sales", "lagged"]].sum().iloc[1:-1]
        intensive = np.log(kept["sales"] / kept["lagged"])
        assert ours[f"{sample}, actual, st. dev."] == approx(total.std())
        assert ours[f"{sample}, intensive, relative SD"] == approx(intensive.std() / total.std())
        assert ours[f"{sample}, extensive, st. dev."] == approx((total - intensive).std())


def test_the_figures_by_year_are_the_group_bys(exhibits):
    plain = by_group_by(ROWS)
    for name, columns in (("over_time", ["sigma_aggregate", "sigma_firm"]), ("direct_link", ["direct", "link"])):
        assert exhibits[f"volatility_{name}"].read("yearly")[columns].to_numpy() == approx(plain[columns].to_numpy())
    herfindahl = exhibits["volatility_direct_link"].read("yearly")["herfindahl"]
    assert herfindahl.tolist() == approx(weighted(KEPT, "weight").tolist())
    growth = exhibits["volatility_growth"].read("yearly")
    for column, shock in (("growth_aggregate", "growth"), ("growth_sector", "delta"), ("growth_firm", "epsilon")):
        assert growth[column].tolist() == approx(weighted(KEPT, shock).tolist())


def test_each_row_of_robustness_is_its_own_sample(exhibits):
    periods = ROWS.assign(year=ROWS["year"].sub(2000) // 3).groupby(["firm_id", "sector", "destination", "year"])
    samples = {
        "Manufacturing": ROWS[MADE],
        "Domestic sales": ROWS[ROWS["destination"] == "FRA"],
        "Exports": ROWS[ROWS["destination"] != "FRA"],
        "3-year periods": periods["sales"].sum().reset_index(),
    }
    for name, rows in samples.items():
        expected = by_group_by(rows)["sigma_firm"].mean()
        assert shown(exhibits["volatility_robustness"], name, "Firm-specific") == approx(expected, abs=5e-5)


def test_the_shocks_statistics(exhibits):
    found = exhibits["volatility_shocks"].read("statistics").set_index("series")
    for series, column in (("sector", "delta"), ("firm", "epsilon")):
        expected = [KEPT[column].std(), KEPT[column].corr(KEPT["growth"])]
        assert found.loc[series, ["sigma", "correlation"]].tolist() == approx(expected)


def test_link_by_sector_and_pair_is_that_of_all_pairs_of_units(exhibits):
    link = np.mean([link_by_matrix(PANEL, year) for year in range(2001, 2012)], axis=0)
    pairs = exhibits["volatility_sector_pairs"].read("pairs").pivot(index="sector", columns="other", values="link")
    sectors = exhibits["volatility_sectors"].read("sectors")
    drawn = sectors["sector"].isin(pairs.index).to_numpy()
    assert pairs.to_numpy() == approx(link[np.ix_(drawn, drawn)])
    assert sectors["link_within"].tolist() == approx(link.diagonal())
    assert sectors["weight"].tolist() == approx(KEPT.groupby("sector")["weight"].sum().div(11).tolist())
    largest = sectors["weight"].idxmax()
    across = shown(exhibits["volatility_sectors"], sectors["sector"][largest], "LINK with others")
    assert across == approx(1e4 * (link[largest].sum() - link[largest, largest]), abs=5e-5)


def test_input_output_fits_a_weighted_line_to_the_tables_input_shares(exhibits):
    found, world = exhibits["volatility_input_output"], World.from_frames(exhibits["ingest_world"].read)
    pairs, home = found.read("pairs"), world.country_index("FRA")
    pair = pairs.loc[pairs["first_order"].idxmax()]
    i, j = (list(world.sector_codes).index(pair[end]) for end in ("first", "second"))
    bought, output = world.intermediate[home, :, home], world.sales[home].sum(axis=1)
    assert pair["first_order"] == approx(bought[j, i] / output[i] + bought[i, j] / output[j])
    line = np.polyfit(pairs["first_order"], pairs["link"] / pairs["weight"], 1, w=pairs["weight"] ** 0.5)
    assert found.read("fits").loc[0, ["slope", "intercept"]].tolist() == approx(line)


def test_the_markup_figure_at_a_productivity_of_one(exhibits):
    """With θ = 4, κ = 1.2 and η = 0.5, p̃ = (4c + η/κ) / 3, and sales are p̃ (κ p̃ + η)^−4."""
    row = exhibits["volatility_markups"].read("responses").query("0.99 < productivity < 1.01").iloc[0]
    price = (4 + 0.5 / 1.2) / 3
    assert row["markup"] == approx(price)
    assert row["sales_elasticity"] == approx(4 / 3 * (1 / price - 4 * 1.2 / (1.2 * price + 0.5)))
    more = exhibits["volatility_markups"].read("responses").iloc[-1]
    assert more["markup"] == approx((4 + 0.5 / 1.2 * more["productivity"]) / 3)

"""The paper's printed results, from Table 1's parameters on 20 economies of 468 sectors."""

import numpy as np
import pytest

from gtrade.advantage import Model
from gtrade.advantage.granularity import is_granular
from gtrade.papers.advantage.exhibits import fit_tables, tables
from gtrade.papers.advantage.exhibits.granular_odds import GranularOdds
from gtrade.papers.advantage.exhibits.statistics import by_export_decile
from gtrade.papers.advantage.steps import simulate
from gtrade.papers.printed import printed_values
from tests.papers.advantage.built import Built, made

PRINTED = printed_values("advantage").set_index(["rule", "item"])


@pytest.fixture(scope="module")
def models():
    markups = {"a": "constant", "b": "bertrand"}
    return {name: Built(simulate.headline(Model.printed(kind), 20, seed=0)) for name, kind in markups.items()}


@pytest.fixture(scope="module")
def experiments():
    return Built(simulate.experiments(Model.printed(), 20, cut=0.1, seed=0))


def misses(rule, found, items="."):
    """The items further from the printed value than its rounding and three simulation errors."""
    rows = PRINTED.loc[f"advantage_{rule}"].query("flag != 'misprint'").filter(regex=items, axis=0)
    assert len(rows)
    return {
        item: (found.ours[item], found.errors[item])
        for item, row in rows.iterrows()
        if not abs(found.ours[item] - row.printed) <= row.tolerance + 3 * found.errors[item]
    }


def test_table_1s_equilibrium(models):
    unestimated = made({"parameters": {"theta": 4, "sigma": 5}, "standard_errors": {}, "remarks": []})
    found = fit_tables.table_1(models, dict.fromkeys(models, unestimated))
    assert not misses("table_1", found, r"L\*|Y\*|Profit")
    assert [own.summary["parameters"]["kappa"] for own in models.values()] == pytest.approx([1.009, 0.955], abs=1e-3)


def test_table_2(models):
    assert not misses("table_2", fit_tables.table_2(models, made({"moments": {}})), r"Model \(.\), \d")


def test_table_3_and_the_headline(models):
    assert not misses("table_3", tables.table_3(models), "Φ|Γ")
    granular = models["b"].summary["granular_share"]
    assert granular == pytest.approx(0.304, abs=0.05) and f"{granular:.1%} of the variance" in models["b"].output.answer


@pytest.mark.parametrize(("table", "items"), [("table_4", r"\(6\)"), ("table_7", "."), ("table_8", "Top")])
def test_tables_4_7_and_8(experiments, table, items):
    assert not misses(table, getattr(tables, table)(experiments), items)


def test_trade_elasticities_are_near_the_printed_ones(experiments):
    ours = tables.table_6(experiments).ours
    slopes = [ours[f"(3), Top {country} firm's share"] for country in ("home", "foreign")]
    assert slopes == pytest.approx([-1.587, -1.007], abs=0.15)
    assert experiments.read("sectors")["trade_elasticity"].mean() == pytest.approx(4.24, abs=0.08)


def test_sectoral_gains_add_up_to_the_aggregate(experiments):
    sectors, draws = experiments.read("sectors"), experiments.read("draws")
    for size in ("small", "full"):
        total = 100 * (sectors["spending"] * sectors[f"gain_{size}"]).groupby(sectors["draw"]).sum()
        assert total.mean() == pytest.approx(draws[f"actual_{size}"].mean(), rel=0.03)


def test_the_granular_residual_has_mean_zero(experiments):
    deciles = by_export_decile(experiments.read("sectors"))
    assert deciles["exports"].sum() == pytest.approx(1)
    assert abs(deciles["granular_exports"].sum()) < 0.03 < deciles["granular_exports"].iloc[-1]


def test_probabilities_of_being_granular_hold_out_of_sample(models):
    sectors = models["b"].read("sectors").dropna(subset="leader_share")
    odds, held_out = GranularOdds(sectors[sectors["draw"] >= 4]), sectors[sectors["draw"] < 4]
    probability = odds.at(held_out["export_share"].to_numpy(), held_out["leader_share"].to_numpy())
    for group in (probability < 0.05, probability > 0.3):
        assert is_granular(held_out)[group].mean() == pytest.approx(probability[group].mean(), abs=0.07)
    point = np.array([0.2]), np.array([0.5])
    assert odds.grid(*point).item() == pytest.approx(odds.at(*point).item())
    assert np.isnan(odds.at(np.array([5.0]), np.array([0.5]))).all()

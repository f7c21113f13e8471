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
from gtrade.report.output import Output

PRINTED = printed_values("advantage").set_index(["rule", "item"])


class Built:
    """A step's output, read as the next step reads an artefact."""

    def __init__(self, output):
        self.output, self.summary = output, output.summary

    def read(self, table, columns=None):
        return self.output.data[table][columns or slice(None)].copy()


@pytest.fixture(scope="module")
def models():
    markups = {"a": "constant", "b": "bertrand"}
    return {name: Built(simulate.headline(Model.printed(kind), 20, seed=0)) for name, kind in markups.items()}


@pytest.fixture(scope="module")
def experiments():
    return Built(simulate.experiments(Model.printed(), 20, cut=0.1, seed=0))


def misses(rule, ours, items="."):
    rows = PRINTED.loc[f"advantage_{rule}"].query("flag != 'misprint'").filter(regex=items, axis=0)
    assert len(rows)
    return {item: ours[item] for item, row in rows.iterrows() if not abs(ours[item] - row.printed) <= row.tolerance}


def test_table_1s_equilibrium(models):
    ours = {
        f"Model ({name}), {label}": found.summary.get(key)
        for name, found in models.items()
        for key, label in fit_tables.OUTCOMES.items()
    }
    assert not misses("table_1", ours, r"L\*|Y\*|Profit")


def test_table_2(models):
    no_data = Built(Output(summary={"moments": {}}))
    assert not misses("table_2", fit_tables.table_2(models, no_data).ours, r"Model \(.\), \d")


def test_table_3(models):
    assert not misses("table_3", tables.table_3(models).ours, "Φ|Γ")


@pytest.mark.parametrize(("table", "items"), [("table_4", r"\(6\)"), ("table_6", r"\(3\), [TL]"), ("table_7", ".")])
def test_tables_4_6_and_7(experiments, table, items):
    assert not misses(table, getattr(tables, table)(experiments).ours, items)


def test_the_mean_trade_elasticity(experiments):
    assert not misses("figure_7", {"Mean trade elasticity": experiments.read("sectors")["trade_elasticity"].mean()})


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

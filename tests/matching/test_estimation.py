"""Facts from transactions, the simulator against the formulas, and recovering its parameters."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade.checks import GtradeWarning
from gtrade.errors import InputError
from gtrade.firms.destinations import read_destinations, read_moments
from gtrade.firms.transactions import read_relationships
from gtrade.matching import Estimand, Parameters, margin_regressions, measure_facts
from gtrade.matching.facts import facts_from_table
from gtrade.matching.predictions import counterparts
from gtrade.numerics.inference import infer
from gtrade.numerics.moments import refine
from gtrade.shipped import shipped
from gtrade.storage.source import source_at
from gtrade.synthetic.transactions import synthetic_transactions
from tests.matching.reference import MODULE_1, adaptive_moments

EXAMPLES = shipped("data_synthetic/examples/matching")
# Far from the paper's estimates, which are the defaults.
TRUTH = Parameters(gamma=0.35, beta=0.22, sigma_tilde=0.6, subtasks=(1, 4, 16), subtask_shares=(0.3, 0.5, 0.2))
GIVEN = Parameters(subtasks=(1, 4, 16), subtask_shares=(0.8, 0.1, 0.1))


def estimate(estimand):
    problem = estimand.problem()
    fit = refine(problem, "diagonal", np.full(len(problem.parameters), 0.5), 200)
    assert fit.converged
    found = infer(problem, "diagonal", fit.position)
    return found.estimates, dict(zip(found.estimates, found.standard_errors, strict=True)), problem


@pytest.fixture(scope="module")
def made():
    return synthetic_transactions(TRUTH, scale=0.5, seed=1)


@pytest.fixture(scope="module")
def pairs(made):
    return made.transactions.groupby(["destination", "seller", "buyer"], observed=True)["value"].sum().reset_index()


@pytest.fixture(scope="module")
def facts(made):
    return made.facts()


@pytest.fixture(scope="module")
def true_values(made):
    scalars = {"gamma": 0.35, "beta": 0.22, "sigma_tilde": 0.6, "stop_at_1": 0.3, "stop_at_4": 0.5 / 0.7}
    return scalars | made.ease.add_prefix("lambda_").to_dict()


@pytest.fixture
def table():
    return read_moments(source_at(EXAMPLES / "moments.csv"), "FRA")


def test_facts_counted_by_hand():
    destinations = read_destinations(source_at(EXAMPLES / "destinations.csv"), "FRA")
    pairs, _ = read_relationships(source_at(EXAMPLES / "transactions.csv"), list(destinations.index), "FRA")
    facts = measure_facts(pairs, destinations, "FRA", labor_shares=np.array([0, 0.05, 0.06, 1]))
    values = facts.statistics.set_index(["statistic", "destination", "bin"])["value"]
    expected = {
        ("exporters", "DEU", 0): 5,
        ("buyers_per_exporter", "DEU", 0): 8 / 5,
        ("buyers_percentile", "DEU", 50): 1,
        ("buyers_percentile", "DEU", 90): 3,
        ("buyers_share", "DEU", 2): 1 / 5,
        ("also_in_hub", "BEL", 0): 2,
        ("buyers_in_hub", "BEL", 0): 5 / 2,
        ("sales_in_hub", "BEL", 0): (511.75 / 5) / (600 / 8),
        ("sellers_per_buyer", "BEL", 0): 2,
        ("sellers_share", "DEU", 3): 1 / 6,
        ("labor_share", "FRA", 6): 1 / 4,
        ("labor_share", "FRA", 58): 1 / 4,
    }
    assert values[list(expected)].to_dict() == approx(expected)
    assert facts.support == {"n_firms": 5, "top_share": 3 / 8}
    with pytest.raises(InputError, match="20 exporters or more"):
        Estimand.of(facts)
    with pytest.raises(InputError, match="no sales to the hub 'ITA'"):
        measure_facts(pairs, destinations, "FRA", "ITA")


def test_the_covariance_is_that_of_resampling_exporters(pairs, facts):
    counts = pairs.groupby(["seller", "destination"], observed=True).size().unstack(fill_value=0)
    hub, other = counts["DEU"].to_numpy(), counts["ESP"].to_numpy()
    sums = np.random.default_rng(0).poisson(1, (400, len(counts))) @ np.column_stack(
        [hub, hub > 0, other == 2, other > 0]
    )
    resampled = np.cov(np.log(sums[:, ::2] / sums[:, 1::2]).T)
    index = pd.MultiIndex.from_frame(facts.statistics[["statistic", "destination", "bin"]])
    rows = index.get_indexer([("buyers_per_exporter", "DEU", 0), ("buyers_share", "ESP", 2)])
    assert np.diag(facts.covariance)[rows] == approx(np.diag(resampled), rel=4 * np.sqrt(2 / 400))


def test_the_generator_is_near_its_targets_and_repeatable(made):
    assert made.moments["achieved"].to_numpy() == approx(made.moments["target"].to_numpy(), rel=0.05)
    first, second = (synthetic_transactions(TRUTH, 0.01, seed=3).transactions for _ in range(2))
    pd.testing.assert_frame_equal(first, second)


def test_simulated_meetings_agree_with_every_formula(facts, true_values):
    unknowns = Estimand.of(facts, GIVEN).unknowns
    rows = facts.statistics.assign(deviation=np.sqrt(np.diag(facts.covariance))).query(
        "deviation > 1e-6 and n_firms >= 50"
    )
    model = counterparts(rows, unknowns.conditions.destinations)(unknowns.prediction(true_values))
    scores = np.log(rows["value"] / model) / rows["deviation"]
    by_statistic = (scores**2).groupby(rows["statistic"]).mean() ** 0.5
    assert len(by_statistic) == 8
    assert by_statistic.max() < 2.5 and np.sqrt(np.mean(scores**2)) < 1.3


def test_the_parameters_are_recovered(facts, true_values):
    estimates, errors, problem = estimate(Estimand.of(facts, GIVEN))
    assert set(estimates) == set(true_values) and problem.fixed == {"phi": 0.37, "tasks": 3}
    assert max(abs(estimates[name] - truth) / errors[name] for name, truth in true_values.items()) < 3.5
    assert errors["gamma"] < 0.02 and errors["beta"] < 0.005 and errors["sigma_tilde"] < 0.03


@pytest.mark.parametrize("from_table", [False, True])
def test_the_objective_is_that_of_adaptive_quadrature(facts, true_values, from_table):
    estimand = Estimand.of(replace(facts, covariance=None) if from_table else facts, GIVEN)
    unknowns, moments = estimand.unknowns, estimand.moments
    ours = counterparts(moments, unknowns.conditions.destinations)(unknowns.prediction(true_values))
    assert np.log(ours[moments["statistic"].isin(MODULE_1)]) == approx(
        adaptive_moments(estimand)(true_values), abs=1e-8
    )


def test_phi_is_recovered_when_ease_follows_market_share(facts):
    kept = facts.statistics["statistic"].isin(["relationships", "exporters", *MODULE_1])
    facts = replace(facts, statistics=facts.statistics[kept], covariance=None)
    estimand = Estimand.of(facts, TRUTH, "market-share")
    truth, problem = {"gamma": 0.4, "phi": 0.25, "lambda": 0.004, "lambda_elasticity": 0.6}, estimand.problem()
    exact = replace(problem, data=problem.model(truth))
    assert exact.values(refine(exact, "diagonal", np.full(4, 0.5), 200).position) == approx(truth, rel=1e-4)


def test_mean_buyers_alone_identify_only_the_eases(table):
    means = table.copy()
    means.loc[:, "also_in_hub":] = np.nan
    with pytest.warns(GtradeWarning, match="not-identified.*gamma"):
        estimates, _, problem = estimate(Estimand.of(facts_from_table(means, "FRA")))
    assert list(estimates) == ["lambda_BEL", "lambda_DEU", "lambda_ESP", "lambda_PRT"]
    assert problem.model(estimates) == approx(np.log([4, 8, 6, 3]), abs=1e-6)
    for name in ("theta", "phi", "gamma", "sigma_tilde", "subtasks"):
        assert any(name in remark and "identif" in remark for remark in problem.remarks)


def test_a_thin_destination_is_left_out(table):
    table.loc["PRT", ["exporters", "relationships", "also_in_hub"]] = 10, 12, 9
    problem = Estimand.of(facts_from_table(table, "FRA")).problem()
    assert not any("PRT" in name for name in problem.names)
    assert any("Left out" in remark and "PRT" in remark for remark in problem.remarks)


def test_leaving_out_much_trade_is_warned_of(table):
    table.loc["ESP", "exporters"] = table.loc["ESP", "relationships"]
    with pytest.warns(GtradeWarning, match="destinations-left-out"):
        Estimand.of(facts_from_table(table, "FRA"))


def test_a_mean_is_matched_only_where_its_distribution_is_too_thin(facts):
    counts = pd.crosstab(*Estimand.of(facts).moments[["destination", "statistic"]].T.to_numpy()).drop("FRA")
    assert not {"buyers_in_hub", "sellers_per_buyer"} & set(counts)
    assert counts["buyers_per_exporter"].tolist() == (counts["buyers_share"] < 4).tolist()
    assert 0 < counts["buyers_per_exporter"].sum() < len(counts)


def test_a_pairs_rows_are_one_relationship(made, pairs, facts):
    assert len(pairs) < len(made.transactions)
    summed = measure_facts(pairs, made.destinations, "FRA").statistics
    assert facts.statistics["value"][: len(summed)].to_numpy() == approx(summed["value"].to_numpy(), nan_ok=True)
    assert facts.by_destination("relationships").sum() == len(pairs) and len(repr(facts).splitlines()) < 14


def test_table_1_worked_by_hand(table):
    # Log size and share are ±1, and log exporters miss their plane by ±0.1, which leaves one degree of freedom.
    size, share, abroad = np.array([-1, -1, 1, 1]), np.array([-1, 1, -1, 1]), table.index.drop("FRA", errors="ignore")
    table = table.copy()
    table.loc[abroad, ["absorption", "market_share"]] = np.exp(np.column_stack([size, share - 3]))
    table.loc[abroad, "exporters"] = np.exp(5 + 0.5 * size + 0.7 * share + 0.1 * size * share)
    found = margin_regressions(facts_from_table(table, "FRA")).query("outcome == 'exporters'")
    assert found["slope"].tolist() == approx([0.5, 0.7])
    assert found["standard_error"].tolist() == approx([np.sqrt(0.04 / 1 / 4)] * 2)


def test_beta_must_leave_room_for_intermediates(table):
    with pytest.raises(InputError, match="Lower beta"):
        Estimand.of(facts_from_table(table, "FRA"), Parameters(beta=0.3)).problem()


def test_table_1_needs_enough_destinations(table):
    with pytest.raises(InputError, match="four destinations"):
        margin_regressions(facts_from_table(table.drop("PRT"), "FRA"))


def test_the_real_data(real_data):
    facts = facts_from_table(read_moments(source_at(real_data / "matching" / "destinations_2005.csv"), "FRA"), "FRA")
    regressions = margin_regressions(facts)
    assert regressions["slope"].tolist() == approx([0.4923, 0.6930, 0.8197, 1.0542, 0.3274, 0.3611], abs=1e-4)
    with pytest.warns(GtradeWarning, match="subtasks_mode is at its lower bound"):
        estimates, errors, _ = estimate(Estimand.of(facts))
    assert facts.hub == "DEU" and 0.40 < estimates["gamma"] < 0.50 and 0 < errors["gamma"] < 0.05

"""The general equilibrium, its calibration and counterfactuals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade.errors import ConvergenceError, InputError
from gtrade.firms.destinations import read_value_added
from gtrade.matching import Economy, Households, Markets, Parameters, calibrate, counterfactual, equilibrium, solve
from gtrade.matching.equilibrium import solve_at_wages, walras_residual
from gtrade.matching.markets import reach_per_ease
from gtrade.storage.source import source_at
from gtrade.world.trade_shares import read_trade_shares

pytestmark = pytest.mark.filterwarnings("ignore:.(iceberg-floor|size-in-percent)")

TWO = Economy(
    ("A", "B"),
    Parameters(subtasks=[1], subtask_shares=[1]).technology(4, task_ease=[0.2] * 3),
    Households(service_share=0.4),
    productivity=np.array([0.01, 0.02]),
    labor=np.array([[0.7, 0.3], [1.0, 0.5]]),
    iceberg=np.array([[1, 1.5], [1.5, 1]]),
    ease=np.array([[1, 0.5], [0.5, 1]]),
)
NAMES = ["A", "B", "C", "D"]
SHARES = pd.DataFrame(
    [[0.7, 0.2, 0.1, 0.0], [0.1, 0.8, 0.05, 0.05], [0.3, 0.1, 0.5, 0.1], [0.8, 0.1, 0.0, 0.1]], NAMES, NAMES
)
VALUE_ADDED = [0.3, 0.35, 0.25, 0.4]


@pytest.fixture(scope="module")
def baseline():
    """Three types of labour, tasks that differ, missing trade, and a market that prefers imports."""
    technology = Parameters().technology(5, task_labor=[1, 1, 2], task_ease=[1, 0.5, 0.1])
    return calibrate(SHARES, technology, VALUE_ADDED, households=Households(0.5, (1, 0.3), (1, 2)))


def test_two_countries_at_wages_of_one():
    state = solve_at_wages(TWO, np.ones((2, 2)))
    assert state.seller_presence == approx([0.12499538, 0.22662051], abs=1e-8)
    assert state.producers / TWO.productivity == approx([10.362392, 10.819303], abs=1e-6)
    assert state.firms == approx([0.592638, 0.887884], abs=1e-6)
    assert np.diag(state.trade_share) == approx([0.829022, 0.954839], abs=1e-6)
    assert state.outsourcing[:, 1] == approx([0.150129, 0.173379], abs=1e-6)


@pytest.mark.parametrize("wages", [[[1, 1], [1, 1]], [[3, 1], [0.8, 2]]])
def test_two_countries_in_equilibrium_from_any_start(wages):
    state = solve(TWO, solve_at_wages(TWO, np.array(wages, float)))
    unit = state.wage[0, 0]
    assert state.wage.ravel() / unit == approx([1, 2.207265, 1.251900, 2.341694], abs=1e-6)
    assert state.firms == approx([0.625773, 0.938096], abs=1e-6)
    assert np.diag(state.trade_share) == approx([0.871778, 0.937804], abs=1e-6)
    assert state.labor_share.sum(axis=1) == approx([0.842975, 0.822427], abs=1e-6)
    assert state.output / unit == approx([0.969551, 1.767509], abs=1e-6)
    assert state.trade[[0, 1], [1, 0]] / unit == approx([0.01952098] * 2, abs=1e-8)
    assert walras_residual(state) < 1e-9


def test_only_relative_wages_matter(baseline):
    doubled = solve_at_wages(baseline.economy, 2 * baseline.wage)
    assert doubled.seller_presence == approx(baseline.seller_presence / 2**5, rel=1e-8)
    assert doubled.producers == approx(baseline.producers / 2**5, rel=1e-8)
    for name in ("firms", "trade_share", "labor_share", "real_wage"):
        assert getattr(doubled, name) == approx(getattr(baseline, name), rel=1e-8)


def test_sellers_expected_buyers_add_up_to_relationships(baseline):
    for origin in range(4):
        sellers = baseline.sellers(origin)
        sales = sellers.relationships()
        assert sales[:-1] == approx(baseline.relationships[:, origin], rel=1e-9)
        assert sales[-1] == approx(3 * baseline.economy.labor[origin].sum(), rel=1e-9)
        assert sellers.count().max() < baseline.firms[origin] < sellers.count().sum()


def test_module_1_is_the_equilibrium_with_tasks_alike():
    state = calibrate(SHARES, Parameters().technology(), VALUE_ADDED)
    reach = state.economy.ease[:, 0] * reach_per_ease(0.46, 0.37, state.buyer_presence, state.outsourcing[:, 1])
    markets, sellers = Markets(0.46, reach, state.relationships[:, 0]), state.sellers(0)
    assert markets.with_at_least(1)[:, 0] == approx(sellers.count()[:-1], rel=1e-8)
    assert markets.sellers(1).buyers_in(1) == approx(sellers.buyers_in(1)[:-1], rel=1e-8)


def test_the_calibrated_economy_has_the_data_as_its_equilibrium(baseline):
    state = solve(baseline.economy, replace(baseline, wage=baseline.wage * [1.2, 0.9, 1], firms=3 * baseline.firms))
    assert state.trade_share == approx(SHARES.to_numpy(), abs=1e-9)
    assert state.labor_share.sum(axis=1) == approx(VALUE_ADDED, abs=1e-9)
    assert state.wage / state.wage[0, 0] == approx(np.ones((4, 3)), abs=1e-8)


@pytest.mark.parametrize(("gamma", "phi"), [(0, 0), (0.7, 0.1), (0.6, 0.6), (0.2, 1)])
def test_the_calibration_holds_across_the_domain(gamma, phi):
    state = calibrate(SHARES, Parameters(gamma, phi).technology(), VALUE_ADDED, firms=1e6)
    assert state.active_firms().sum() == approx(1e6, rel=1e-9)
    assert walras_residual(counterfactual(state).after) < 1e-9


def test_purchases_from_outside_the_table_count_as_made_at_home():
    state = calibrate((SHARES - 0.05 * np.eye(4))[NAMES[::-1]], Parameters().technology())
    assert state.trade_share == approx(SHARES.to_numpy(), abs=1e-12)


@pytest.mark.parametrize(("shock", "size"), [("iceberg", -0.1), ("iceberg", 0.9), ("matching", -0.6), ("autarky", 0)])
def test_markets_clear_and_trade_balances_after_a_shock(baseline, shock, size):
    after = counterfactual(baseline, shock, size).after
    assert walras_residual(after) < 1e-9
    assert after.trade.sum(axis=0) == approx(after.trade.sum(axis=1), rel=1e-9)
    assert after.active_firms() == approx(after.firms, rel=1e-9)
    assert after.income.sum() == approx(baseline.income.sum())


def test_no_shock_changes_nothing(baseline):
    assert counterfactual(baseline, "iceberg", 0).countries["change"].abs().max() < 1e-7


def test_autarky_is_each_country_alone(baseline):
    economy, one = baseline.economy, np.ones((1, 1))
    alone = replace(
        economy,
        countries=("B",),
        productivity=economy.productivity[[1]],
        labor=economy.labor[[1]],
        iceberg=one,
        ease=economy.ease[1, 1] * one,
    )
    assert counterfactual(baseline, "autarky").after.real_wage[1] == approx(solve(alone).real_wage[0], rel=1e-8)


def test_without_buyer_congestion_the_two_frictions_differ_only_in_exporters():
    state = calibrate(SHARES, Parameters(phi=0).technology(4), VALUE_ADDED)
    iceberg, matching = counterfactual(state, "iceberg", 0.2), counterfactual(state, "matching", 1.2**4 - 1)
    assert iceberg.after.trade_share == approx(matching.after.trade_share, abs=1e-9)
    assert iceberg.after.real_wage == approx(matching.after.real_wage, rel=1e-8)
    changes = [found.world.set_index("outcome")["change"] for found in (iceberg, matching)]
    assert changes[0]["market_entries"] < changes[1]["market_entries"] - 10
    assert changes[0]["labor_share"] > 0 > changes[0]["import_share"]


def test_real_wages_follow_from_home_shares_and_outsourcing():
    """With φ = 0 and tasks alike, (12), (15) and (21) give the price of goods in terms of observables."""
    found = counterfactual(calibrate(SHARES, Parameters(phi=0).technology(4), VALUE_ADDED), "iceberg", 0.3)

    def implied(state):
        outsourcing = state.outsourcing[:, 1]
        goods_per_wage = (np.diag(state.trade_share) ** (0.84 / 4) * outsourcing ** (0.84 / (4 * 0.54))) ** (-1 / 0.16)
        return goods_per_wage**0.4

    change = found.after.real_wage[:, 0] / found.before.real_wage[:, 0]
    assert change == approx(implied(found.after) / implied(found.before), rel=1e-8)


def test_a_shock_can_be_limited_to_some_pairs(baseline):
    economy = counterfactual(baseline, "matching", 1, origins=["A"], destinations=["B", "A"]).after.economy
    assert np.argwhere(economy.ease != baseline.economy.ease).tolist() == [[1, 0]]
    assert economy.ease[1, 0] == approx(baseline.economy.ease[1, 0] / 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"origins": ["E"]}, "no country 'E'"),
        ({"origins": ["A"], "destinations": ["A"]}, "no pair"),
        ({"size": -1}, "above −1"),
        ({"shock": "autarky", "origins": ["A"]}, "cannot balance"),
    ],
)
def test_impossible_shocks_are_refused(baseline, options, message):
    with pytest.raises(InputError, match=message):
        counterfactual(baseline, **options)


@pytest.mark.parametrize(
    ("shares", "value_added", "message"),
    [
        (SHARES, 0.1, "Lower beta"),
        (100 * SHARES, 0.3, "sum to at most 1"),
        (SHARES.drop(columns="D"), 0.3, "once as a column"),
        (pd.DataFrame(np.eye(4), NAMES, NAMES), 0.3, "no trade with the rest"),
    ],
)
def test_impossible_calibrations_are_refused(shares, value_added, message):
    with pytest.raises(InputError, match=message):
        calibrate(shares, Parameters().technology(), value_added)


def test_a_solver_that_stops_short_raises(monkeypatch):
    monkeypatch.setattr(equilibrium, "MAX_NEWTON_STEPS", 1)
    with pytest.raises(ConvergenceError, match="gap"):
        solve(TWO)


def test_the_real_trade_shares(real_data):
    shares = read_trade_shares(source_at(real_data / "matching" / "trade_shares_2005.csv"))
    value_added = read_value_added(source_at(real_data / "matching" / "destinations_2005.csv"))[shares.index]
    found = counterfactual(calibrate(shares, Parameters().technology(), value_added))
    abroad = ~np.eye(25, dtype=bool)
    assert found.before.trade_share[abroad] == approx(shares.to_numpy()[abroad], rel=1e-9)
    assert walras_residual(found.before) < 1e-9 and walras_residual(found.after) < 1e-9
    assert np.all(found.after.labor_share.sum(axis=1) < value_added)

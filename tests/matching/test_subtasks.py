"""Section 3.4's constants, the model's domain, and modules 2 and 3."""

from itertools import product
from math import gamma as gamma_function

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binom

from gtrade.errors import InputError
from gtrade.matching.labor_shares import labor_share_below, labor_share_deviation
from gtrade.matching.markets import COST_INDEX
from gtrade.matching.parameters import Parameters
from gtrade.matching.sellers import STEP
from gtrade.matching.simulation import simulate_labor_shares
from gtrade.matching.subtasks import concentration, cost_moment, spending_share
from gtrade.matching.suppliers import supplier_shares, suppliers_per_buyer, with_a_supplier

U, B = 0.41 / 0.54, 0.28 / 0.41


def test_cost_moments_at_the_estimates():
    assert cost_moment([1], U, 0.16 / 0.41) == approx(1.292228, abs=1e-6)
    known = [1.839678, 3.139211, 5.294553, 14.643194, 104.405541]
    assert cost_moment([1, 2, 4, 16, 256], U, B) == approx(known, abs=1e-6)
    assert Parameters(subtasks=[1], subtask_shares=[1]).technology().cost_constant == approx(8.045719, abs=1e-6)


@pytest.mark.parametrize("m", [2, 7, 256])
def test_whole_powers_have_closed_forms(m):
    w1, w2, w3 = (gamma_function(1 - 0.2 * power) for power in (1, 2, 3))
    assert cost_moment([m], 0.2, 1) == approx(m * w1, rel=1e-9)
    assert cost_moment([m], 0.2, 3) == approx(
        m * w3 + 3 * m * (m - 1) * w2 * w1 + m * (m - 1) * (m - 2) * w1**3, rel=1e-9
    )


def test_the_cost_constant_averages_over_the_primitive_shares():
    technology = Parameters(subtasks=[1, 4], subtask_shares=[0.3, 0.7]).technology()
    g = 1.292228 * np.array([1.839678, 5.294553]) ** 3
    primitive = np.array([0.3, 0.7]) / g
    assert technology.cost_constant == approx(primitive @ g / primitive.sum(), rel=1e-5)


@pytest.mark.parametrize("dispersion", [0.2, U, 2.5])
def test_a_subtask_expects_an_equal_share_of_spending(dispersion):
    density = STEP * COST_INDEX * np.exp(-COST_INDEX)
    assert spending_share(COST_INDEX, [1, 3, 64], dispersion) @ density == approx([1, 1 / 3, 1 / 64], abs=1e-8)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tasks": 1}, "not below 1 − gamma"),
        ({"gamma": 0.75}, "not below 1 − gamma"),
        ({"beta": 0.6}, "not below 1 − gamma"),
        ({"gamma": 1.0}, "gamma is 1"),
        ({"gamma": float("nan")}, "gamma is nan"),
        ({"beta": 0.0}, "beta is 0"),
        ({"phi": -0.1}, "phi is -0.1"),
        ({"sigma_tilde": 0.0}, "sigma_tilde is 0"),
        ({"subtasks": [2, 1], "subtask_shares": [0.5, 0.5]}, "increasing order"),
        ({"subtasks": [1, 2]}, "one share for each"),
        ({"subtasks": [1, 2], "subtask_shares": [0.5, 0.6]}, "sum to 1.1"),
    ],
)
def test_parameters_outside_the_domain_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Parameters(**changes)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"theta": 0}, "theta"), ({"task_labor": [1, 3, 3]}, "gap"), ({"task_ease": [1, 1]}, "tasks 1 to 3")],
)
def test_an_impossible_technology_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Parameters().technology(**options)


def test_suppliers_per_buyer():
    m, shares, chance = np.array([1, 4, 16]), np.array([0.3, 0.5, 0.2]), np.full((1, 3), 0.06)
    common = np.repeat(m[:, None], 3, axis=1)
    assert with_a_supplier(chance, common, shares) == approx(0.502604, abs=1e-6)
    by_task = np.array(list(product(m, repeat=3))), np.prod(list(product(shares, repeat=3)), axis=1)
    assert with_a_supplier(chance, *by_task) == approx(0.583687, abs=1e-6)
    assert supplier_shares(chance[0, :1], 3 * m, shares, 3)[0] == approx([0.520127, 0.227192, 0.119041], abs=1e-6)
    assert suppliers_per_buyer(chance, common, shares) == approx(1.969741, abs=1e-6)
    assert suppliers_per_buyer(chance, np.full((1, 3), 4), np.ones(1)) == approx(1.373837, abs=1e-6)


@given(st.floats(1e-6, 0.9), st.floats(0, 1))
def test_supplier_shares_condition_a_mixture_of_binomials(chance, first):
    trials, shares, counts = np.array([3, 48]), np.array([first, 1 - first]), np.arange(1, 49)
    mixture = binom.pmf(counts[:, None], trials, chance) @ shares
    found = supplier_shares(np.array([chance]), trials, shares, 48)[0]
    assert found == approx(mixture / mixture.sum(), abs=1e-12)
    assert found @ counts == approx(suppliers_per_buyer(np.array([[chance]]), trials[:, None], shares)[0])


@pytest.mark.parametrize(
    ("selection", "squares", "deviation"), [(False, 0.623286, 0.197371), (True, 0.702224, 0.209497)]
)
def test_the_labor_share_has_its_known_mean_and_spread(selection, squares, deviation):
    parameters = Parameters(subtasks=[2], subtask_shares=[1])
    assert concentration([2], U, B * selection) == approx(squares, abs=1e-6)
    assert labor_share_deviation(parameters, 0.75, selection) == approx(deviation, abs=1e-6)
    points = (np.arange(20_000) + 0.5) / 20_000
    above = 1 - labor_share_below(points, parameters, 0.75, selection)
    assert above.mean() == approx(0.25, abs=2e-4)
    assert np.sqrt(np.mean(2 * points * above) - above.mean() ** 2) == approx(deviation, abs=3e-4)


def test_the_atom_at_zero_is_the_firms_that_outsource_everything():
    at_zero = labor_share_below(np.zeros(1), Parameters(subtasks=[2], subtask_shares=[1]), 0.75)
    assert 2 * at_zero == approx(0.177979, abs=5e-4)


def test_the_distribution_of_labor_shares_is_that_of_simulated_firms():
    simulated = simulate_labor_shares(Parameters(), 0.8, 100_000, np.random.default_rng(0))
    thresholds = np.array([0.02, 0.11, 0.22, 0.37, 0.58])
    below = np.mean(simulated[:, None] < thresholds, axis=0)
    assert labor_share_below(thresholds, Parameters(), 0.8) == approx(below, abs=4 * 0.5 / np.sqrt(100_000))

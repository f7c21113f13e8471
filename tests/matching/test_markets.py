"""Module 1: known answers, identities and adaptive quadrature."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from gtrade.matching.markets import Markets, reach_per_ease, smooth_percentiles
from tests.matching.reference import AdaptiveMarkets

EASE, SHARE, RELATIONSHIPS = np.array([0.02, 0.01]), np.array([0.08, 0.02]), np.array([200_000.0, 3000.0])
OUTSOURCING = np.array([0.63, 0.60]) / 0.84
PRESENCE = RELATIONSHIPS / (SHARE * OUTSOURCING)
MARKETS = Markets(0.46, EASE * reach_per_ease(0.46, 0.37, PRESENCE, OUTSOURCING), RELATIONSHIPS)


def test_reach_and_intensity():
    assert MARKETS.reach == approx([4.885613, 1.066483], abs=1e-6)
    assert MARKETS.cheaper_sellers(np.array([484.655869, 16.818204]))[0] == approx([1, 1000], rel=1e-6)
    assert MARKETS.cheaper_sellers(np.array([30.420004, 0.582025]))[1] == approx([1, 1000], rel=1e-6)


def test_buyers_per_seller():
    at_least = MARKETS.with_at_least(101)
    assert at_least[0, 0] == approx(76314.3991, abs=1e-4)
    assert at_least[1, 0] == approx(1900.05505, abs=1e-5)
    shares = -np.diff(at_least) / at_least[:, :1]
    assert shares[:, :2] == approx(np.array([[0.588602, 0.170844], [0.746033, 0.145400]]), abs=1e-6)
    assert shares[:, 9] == approx([0.00583174, 0.00142465], abs=1e-8)
    assert shares[:, 99] == approx([8.359015e-6, 9.137584e-7], rel=2e-7, abs=0)
    assert MARKETS.percentiles(np.array([50, 99])).tolist() == [[1, 20], [1, 8]]


def test_sellers_to_two_markets():
    sellers = MARKETS.sellers(0)
    both, buyers = sellers.also_in(0), sellers.buyers_in(0)
    assert both[1] == approx(1874.59041, abs=1e-5)
    assert both[1] * buyers[1] == approx(36977.4201, abs=1e-4)
    assert buyers == approx([2.620737, 19.725600], abs=1e-6)


def test_phi_and_lambda_are_not_separately_identified():
    assert 1.095445e-5 * reach_per_ease(0.46, 0.1, PRESENCE, OUTSOURCING)[0] == approx(MARKETS.reach[0], rel=1e-6)


@pytest.mark.parametrize(("gamma", "mean"), [(0.46, 1.553627), (0.0, 1.255336)])
def test_mean_buyers_at_unit_reach(gamma, mean):
    assert 1 / Markets(gamma, np.ones(1), np.ones(1)).with_at_least(1)[0, 0] == approx(mean, abs=1e-6)


@given(st.floats(0.05, 0.7), st.floats(-3, 4), st.floats(-3, 4))
def test_identities(gamma, first, second):
    markets = Markets(gamma, np.exp([first, second]), np.array([5000.0, 700.0]))
    at_least, sellers = markets.with_at_least(8), markets.sellers(0)
    assert sellers.relationships()[0] == approx(5000, rel=1e-9)
    assert sellers.count()[0] == approx(at_least[0, 0], rel=1e-7)
    by_count = sum(sellers.with_buyers(count)[0] for count in range(1, 8))
    assert by_count + at_least[0, 7] == approx(at_least[0, 0], rel=1e-7)
    assert sellers.also_in(0)[1] <= at_least[:, 0].min() * (1 + 1e-7)
    assert sellers.also_in(0)[1] == approx(markets.sellers(1).also_in(1)[0], rel=1e-7)


def test_buyers_sum_to_relationships_once_the_tail_is_counted():
    at_least = MARKETS.with_at_least(2000)
    tail = at_least[:, -1] * 2000 / (1 / 0.46 - 1)
    assert at_least.sum(axis=1) + tail == approx(RELATIONSHIPS, rel=1e-5)


@pytest.mark.parametrize("gamma", [0.1, 0.46, 0.65])
def test_against_adaptive_quadrature(gamma):
    markets = Markets(gamma, np.array([25.0, 0.4]), np.array([2e5, 3e3]))
    adaptive = AdaptiveMarkets(markets, lowest=-45)
    at_least, sellers = markets.with_at_least(512), markets.sellers(0)
    for market, buyers in [(0, 1), (0, 17), (0, 120), (1, 1), (1, 3)]:
        assert at_least[market, buyers - 1] == approx(adaptive.at_least(market, buyers), rel=1e-8)
    assert sellers.buyers_in(0)[1] == approx(adaptive.also_in(1, 0, True) / adaptive.also_in(1, 0), rel=1e-8)
    assert smooth_percentiles(at_least, np.array([99]), gamma)[0, 0] == approx(adaptive.percentile(0, 99, 30), rel=1e-7)


def test_the_papers_gamma_gives_the_real_percentiles(real_data):
    table = pd.read_csv(real_data / "matching" / "destinations_2005.csv").dropna()
    grid = Markets(0.46, np.geomspace(0.1, 100, 2000), np.ones(2000))
    reach = np.interp(table["relationships"] / table["exporters"], 1 / grid.with_at_least(1)[:, 0], grid.reach)
    found = Markets(0.46, reach, table["relationships"].to_numpy()).percentiles(np.array([50, 90, 99]))
    errors = np.log(found / table[["buyers_p50", "buyers_p90", "buyers_p99"]].to_numpy())
    assert np.sqrt(np.mean(errors**2, axis=0)) == approx([0, 0.13, 0.12], abs=0.005)

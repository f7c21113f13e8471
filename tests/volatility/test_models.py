"""Appendices E and F."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from gtrade import InputError
from gtrade.volatility import Pricing, degrees, shock_covariance
from gtrade.volatility.linkages import domestic_input_shares, link_against_intensity, pairs_with_intensity


def random_shares(size):
    return np.random.default_rng(0).uniform(0, 1 / size, (size, size)) * (1 - np.eye(size))


@pytest.mark.parametrize(("all_rounds", "expected"), [(False, [0.045, 0.018, 0.153]), (True, [0.045, 0.036, 0.162])])
def test_a_chain_of_three_firms(all_rounds, expected):
    shares = [[0, 0, 0], [0.5, 0, 0], [0.2, 0.4, 0]]
    covariance = shock_covariance(shares, [0.01, 0.04, 0.09], theta=4, all_rounds=all_rounds)
    assert_allclose(covariance[np.triu_indices(3, 1)], expected)


def test_degrees_add_up_to_a_firms_covariances():
    shares = random_shares(6)
    covariance, terms = shock_covariance(shares, 0.02, theta=4), degrees(shares)
    bracket = terms.out_degree + terms.input_share + terms.second_order
    assert_allclose(covariance.sum(axis=1) - covariance.diagonal(), 9 * 0.02 * bracket)


def test_a_shock_must_die_out():
    with pytest.raises(InputError, match="never dies out"):
        shock_covariance([[0, 1.1], [1, 0]], all_rounds=True)


def test_the_sector_formula_is_recovered_through_finer_sectors():
    shares, group = random_shares(4), np.array([0, 0, 1, 2, 3, 3, -1])
    weight = np.array([0.1, 0.2, 0.05, 0.3, 0.15, 0.1, 0.1])
    link = np.outer(weight, weight) * shock_covariance(shares, 0.01, theta=3)[np.ix_(group, group)]
    pairs = pairs_with_intensity(link, weight, group, shares)
    fits = link_against_intensity(pairs).set_index("order")
    assert len(pairs) == 6
    assert_allclose(fits.loc["second_order"], [0.04, 0, 1], atol=1e-12)
    assert fits.loc["first_order", "correlation"] < 0.999


def test_french_food_buys_from_french_farms(wiod):
    shares = domestic_input_shares(wiod, wiod.country_index("FRA"))
    farms, food = 0, 2
    assert shares[food].argmax() == farms
    assert shares[food, farms] > 2 * shares[farms, food]
    assert shares.sum(axis=1).max() < 1


def test_prices_with_a_cost_per_unit():
    firm = Pricing(np.array(0.8), theta=4, kappa=1.2, eta=0.5)
    levels = [firm.variable_markup, firm.producer_price, firm.consumer_price]
    elasticities = [firm.markup_elasticity, firm.price_ratio_elasticity, firm.sales_elasticity]
    assert_allclose(levels + elasticities, [1.130208, 1.205556, 1.946667, -0.115207, 0.227258, -1.745344], atol=1e-6)
    assert Pricing(np.array(0.8), theta=4, kappa=1.2, eta=0).sales_elasticity == -3
    with pytest.raises(InputError, match="theta above 1"):
        Pricing(np.array(0.8), theta=1, kappa=1.2, eta=0)


@given(st.floats(0.1, 10), st.floats(1.5, 8), st.floats(1, 2), st.floats(0, 2))
def test_the_price_maximises_profit_and_the_elasticity_is_the_derivative(cost, theta, kappa, eta):
    step = np.exp([-1e-4, 0, 1e-4])
    firms = Pricing(cost * step, theta, kappa, eta)
    assert firms.sales_elasticity[1] == pytest.approx(np.log(firms.sales[2] / firms.sales[0]) / 2e-4, abs=1e-6)
    price = firms.producer_price[1] * step
    assert ((price - cost) * (kappa * price + eta) ** -theta).argmax() == 1

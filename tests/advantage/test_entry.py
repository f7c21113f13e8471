from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gtrade.advantage.economy import Economy
from gtrade.advantage.entry import shares_at
from gtrade.advantage.equilibrium import first_guess
from gtrade.advantage.markups import share_curve
from gtrade.advantage.model import FOREIGN, HOME, lognormal_spending
from tests.advantage import reference
from tests.advantage.reference import small_model

MARKUPS = ["constant", "bertrand", "cournot"]


def assert_market_agrees(economy, markets, market, sector, cost, origin):
    model = economy.model
    shares, markups, log_price = reference.market(cost, model.markups, model.sigma)
    at = market, slice(None), sector
    assert markets.entrants[at].tolist() == np.bincount(origin, minlength=2).tolist()
    assert markets.shares[at] == pytest.approx(np.bincount(origin, shares, 2), abs=5e-8)
    assert markets.variable_cost[at] == pytest.approx(np.bincount(origin, shares / markups, 2), abs=5e-8)
    assert markets.log_price[market, sector] == pytest.approx(log_price, abs=2e-7)


@pytest.mark.parametrize("markups", MARKUPS)
def test_small_sectors_agree_with_brute_force(markups):
    economy = Economy.drawn(small_model(markups, spending=lognormal_spending(4, 3.0), fixed_cost=0.07), seed=1)
    conditions = replace(first_guess(economy), income=np.array([136.0, 200.0]))
    markets = economy.markets(conditions)
    assert markets.entrants.sum(axis=1).min() == 2 and markets.entrants.sum(axis=1).max() > 8
    for market, sector in np.ndindex(2, 4):
        cost, origin = reference.ranked_costs(economy, conditions, market, sector)
        entry_share = markets.entry_cost[market] / markets.spending[market, sector]
        sellers = reference.sequential_entry(cost, markups, economy.model.sigma, entry_share)
        assert_market_agrees(economy, markets, market, sector, cost[:sellers], origin[:sellers])


@settings(max_examples=20)
@given(st.sampled_from(MARKUPS), st.floats(1.5, 12), st.floats(0.5, 2.5), st.floats(1, 2), st.integers(0, 999))
def test_the_last_entrant_breaks_even_and_the_next_would_not(markups, sigma, kappa, tau, seed):
    changes = {"sigma": sigma, "theta": kappa * (sigma - 1), "tau": tau, "fixed_cost": 0.005 / sigma}
    economy = Economy.drawn(small_model(markups, spending=np.ones(3), **changes), seed)
    conditions = replace(first_guess(economy), income=np.array([130.0, 100.0]))
    markets, market = economy.markets(conditions), seed % 2
    cost, origin = reference.ranked_costs(economy, conditions, market, 1)
    sellers, entry_share = (
        markets.entrants[market, :, 1].sum(),
        markets.entry_cost[market] / markets.spending[market, 1],
    )
    assert sellers == 2 or reference.last_profit(cost[:sellers], markups, sigma, entry_share) >= 0
    assert reference.last_profit(cost[: sellers + 1], markups, sigma, entry_share) < 0
    assert_market_agrees(economy, markets, market, 1, cost[:sellers], origin[:sellers])


@pytest.mark.parametrize("markups", MARKUPS[1:])
@pytest.mark.parametrize("sigma", [1.2, 2, 5, 30])
def test_the_share_curve_inverts_the_pricing_rule(markups, sigma):
    share = np.concatenate([np.geomspace(1e-9, 0.5, 300), 1 - np.geomspace(0.5, 1e-7, 300)])
    markup = 1 / (1 - 1 / reference.elasticity(share, markups, sigma))
    curve = share_curve(markups, sigma)
    assert curve.markup(share) == pytest.approx(markup, rel=1e-7)
    appeal = share * (markup * (sigma - 1) / sigma) ** (sigma - 1)
    within = appeal < 2.0**72
    assert shares_at(appeal[within], curve) == pytest.approx(share[within], abs=1e-8)
    assert shares_at(appeal[~within], curve) == pytest.approx(share[~within], abs=0.02 if sigma > 10 else 1e-8)


def test_an_exhausted_pool_grows_and_changes_nothing():
    ample = Economy.drawn(small_model())
    scarce = Economy(ample.model, ample.sectors, Economy.drawn(ample.model).firms, np.full((2, 40), 8))
    first, second = (economy.markets(first_guess(ample)) for economy in (ample, scarce))
    assert first.entrants.max() > 100 and np.array_equal(first.entrants, second.entrants)
    assert first.shares == pytest.approx(second.shares, abs=1e-10)


def test_a_sector_without_its_leader_is_the_market_of_the_other_firms():
    economy = Economy.drawn(small_model(fixed_cost=4e-4))
    conditions = first_guess(economy)
    markets = economy.markets(conditions, home_leader=False)
    cost, origin = reference.ranked_costs(economy, conditions, FOREIGN, 3)
    cost, origin = (np.delete(column, np.argmax(origin == HOME)) for column in (cost, origin))
    sellers = markets.entrants[FOREIGN, :, 3].sum()
    assert_market_agrees(economy, markets, FOREIGN, 3, cost[:sellers], origin[:sellers])

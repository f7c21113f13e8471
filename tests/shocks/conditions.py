"""The equilibrium conditions of the extended model, written densely, to check a solution rather than find one.

They cover trade costs, shocks to single firms, Cournot markups and changing profits, for η, φ and σ other than 1.
"""

import numpy as np
import pytest

from tests.shocks.reference import densify


def by_destination(economy, dense, outlet_values, fill):
    """From outlets to (producer, destination), for the producers of all countries."""
    values = np.full(dense.market_share.shape, fill)
    values[economy.outlets.producer, economy.outlets.market % values.shape[1]] = outlet_values
    return values


def check_equilibrium(found):
    economy, shock, e = found.economy, found.shock, found.economy.elasticities
    dense, (n, j, _) = densify(economy), economy.sales.shape
    place, cell = (dense.country, dense.sector), dense.country * j + dense.sector
    wage, price, sales = np.exp(found.state.implied.wage), np.exp(found.state.price), found.state.sales
    powerful = np.zeros((len(cell), 1))
    powerful[: len(economy.producers)] = economy.markups == "flexible"

    def markup(share):
        return 1 / (1 - (1 - powerful * share) / e.rho - powerful * share / e.sigma)

    def in_market(values):
        return np.equal.outer(np.arange(n * j), cell) @ values

    faced = price.reshape(n * j, n).T[dense.country] ** (1 - e.eta)
    index = (dense.input_share * faced).sum(axis=1) ** (1 / (1 - e.eta))
    labor = dense.labor_share * wage[dense.country] ** (1 - e.phi)
    cost = (labor + (1 - dense.labor_share) * index ** (1 - e.phi)) ** (1 / (1 - e.phi))
    labor /= cost ** (1 - e.phi)
    delivered = cost[:, None] * np.exp(shock.trade_cost - shock.productivity[..., None] - shock.taste)[place]
    staying = 1.0
    if shock.firms:
        delivered *= np.exp(by_destination(economy, dense, shock.firms.price - shock.firms.taste, 0.0))
        staying = by_destination(economy, dense, 1 - shock.firms.exit, 1.0)
    share = dense.market_share
    for _ in range(300):
        appeal = dense.market_share * staying * (delivered * markup(share) / markup(dense.market_share)) ** (1 - e.rho)
        share = 0.7 * share + 0.3 * appeal / np.maximum(in_market(appeal), 1e-300)[cell]
    open_markets = economy.sales > 0
    assert price[open_markets] ** (1 - e.rho) == pytest.approx(
        in_market(appeal).reshape(n, j, n)[open_markets], rel=1e-7
    )

    def accounts(share, sales, labor):
        revenue, costs = (share * sales[place]).sum(axis=1), (share * sales[place] / markup(share)).sum(axis=1)
        return revenue, costs, np.bincount(dense.country, labor * costs), np.bincount(dense.country, revenue - costs)

    _, _, old_wages, old_profits = accounts(dense.market_share, dense.sales, dense.labor_share)
    revenue, costs, wages, profits = accounts(share, sales, labor)
    assert found.firms.sales == pytest.approx(revenue[: len(economy.producers)], rel=1e-7, abs=1e-12)

    by_sector, spending = dense.final.sum(axis=0), dense.final.sum(axis=(0, 1))
    sector_price = (dense.final / by_sector * price ** (1 - e.sigma)).sum(axis=0) ** (1 / (1 - e.sigma))
    cpi = (sector_price ** (by_sector / spending)).prod(axis=0)
    assert wages == pytest.approx(old_wages * wage * (wage / cpi) ** e.frisch, rel=1e-7)

    income = spending + wages - old_wages
    if economy.profits == "changing":
        income += profits - old_profits
        assert (wages + profits).sum() == pytest.approx((old_wages + old_profits).sum(), rel=1e-8)
    demand = dense.final * (price / sector_price) ** (1 - e.sigma) * income / spending
    bought = ((1 - labor) * costs / index ** (1 - e.eta))[:, None] * dense.input_share * faced
    demand += (bought.T @ np.equal.outer(dense.country, np.arange(n))).reshape(n, j, n)
    assert sales == pytest.approx(demand, rel=1e-7, abs=1e-9)

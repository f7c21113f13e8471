"""The block of prices, T3 to T7: from wages and costs to the costs that they imply."""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.numerics.linear_graph import LinearGraph
from gtrade.shocks.base import ces
from gtrade.shocks.base.ces import unit_cost as unit_cost
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.blocks.base_flows import BaseFlows
from gtrade.shocks.blocks.home import Home
from gtrade.shocks.blocks.markets import Markets
from gtrade.shocks.blocks.unknowns import Aggregates


@dataclass(frozen=True, eq=False)
class Prices:
    """Log changes, and the shares that follow from them."""

    cost: Floats
    """The new value of that unknown. (country, sector)"""
    delivered: Floats
    """What buyers pay for a unit, taxes included. (destination, origin, sector)"""
    cpi: Floats
    """(country,)"""
    input_term: Floats
    """The CES term of each foreign sector's input price. (country, sector)"""
    labor_share: Floats
    """Of foreign sectors' costs. (country, sector)"""


def set_prices(economy: Economy, guess: Aggregates, firms: Home, markets: Markets) -> Prices:
    """T3 to T7. Home's producers price first, so that all other buyers see their newest prices."""
    home, parameters = economy.home, economy.parameters
    factor_price = guess.wage[:, None]
    if guess.employment is not None:
        factor_price = factor_price + parameters.specific_share * guess.employment  # H3.
    home_cost = firms.set_prices(factor_price[home], guess.cost + markets.home_shift)
    costs = np.concatenate([guess.cost, home_cost.T])
    input_term, final_term = markets.sectors.index(costs), markets.households.index(costs)[:, 0]
    input_price = ces.log_price(input_term, parameters.eta)
    cost, labor_share = unit_cost(economy.world.labor_share, factor_price, input_price, parameters.phi)
    cost[home] = home_cost[:, home]
    delivered = np.add(guess.cost, markets.shift_by_place, out=markets.price)
    delivered[:, home] = home_cost.T + markets.shift_by_place[:, home]
    return Prices(cost, delivered, ces.log_price(final_term, parameters.final_elasticity), input_term, labor_share)


def linearise_prices(graph: LinearGraph, base: BaseFlows) -> None:
    """The derivative of `set_prices`: `new_cost`, `price` and `cpi`."""
    economy, define = base.economy, graph.define
    labor_share = economy.world.labor_share.ravel()
    define("cell_price", cost=1, productivity=-1)
    define("source_price", cell_price=1, tariff=base.flow_into_home.T)
    define("home_wage", wage=np.eye(len(economy.output))[[economy.home]])
    define("bundle_price", source_price=base.bundles)
    define("market_gain", firm_productivity=base.sells.T)
    define("market_cost", home_wage=base.market_labor, bundle_price=base.market_inputs, market_gain=-1)
    define("market_price", market_cost=base.market_outlets, productivity=-base.market_home_cell)
    define("price", cell_price=base.flow_foreign_cell, market_price=base.flow_home_market, tariff=1)
    define("input_bill", price=base.by_buyer.T)
    define("input_price", input_bill=ratio(1, base.inputs))
    define("cell_wage", wage=base.cell_country)
    define("unit_cost", cell_wage=labor_share * base.abroad, input_price=1 - labor_share)
    define("new_cost", unit_cost=1, market_cost=base.market_own_cell.T)
    define("sector_price", price=base.flow_market.multiply(economy.final_share.reshape(-1, 1)).tocsr().T)
    define("cpi", sector_price=base.market_destination.T * economy.consumption_share.ravel())

"""Changing profits: households spend what their country's firms earn, and only the deficit stays fixed."""

from dataclasses import replace

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.shocks.economy import Economy
from gtrade.shocks.iteration import Aggregates, Iteration


def profits(economy: Economy, state: Iteration) -> Floats:
    """Sales less costs. (country,)"""
    sales, outlays = state.sales.sum(axis=(1, 2)), state.home_outlays
    costs = economy.elasticities.cost_share * sales
    costs[economy.home] = outlays.labor + outlays.inputs.sum()
    return np.asarray(sales - costs)


def base_profits(economy: Economy) -> Floats:
    """(country,)"""
    sales = economy.output.sum(axis=1)
    costs = economy.elasticities.cost_share * sales
    costs[economy.home] = economy.producer_costs.sum()
    return np.asarray(sales - costs)


def pay_out(economy: Economy, state: Iteration) -> Aggregates:
    """What a sweep implies once profits are spent.

    Deficits now sum to zero, so Walras' law frees one labour market, and world nominal GDP is the numeraire.
    Its gap is taken off every wage: an excess demand for labour that is equal in all countries must be zero.
    """
    before, after = base_profits(economy), profits(economy, state)
    inflation = np.log((state.labor_demand + after).sum() / (economy.wage_bill + before).sum())
    return replace(state.implied, wage=state.implied.wage - inflation, profit=after - before)

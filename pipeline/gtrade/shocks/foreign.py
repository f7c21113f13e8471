"""Every country's GDP, welfare, trade and revenue after a shock."""

from typing import Protocol

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.equilibrium import Equilibrium
from gtrade.shocks.profits import profits, revenue, toil


class Measured(Protocol):
    """A `Response`."""

    @property
    def equilibrium(self) -> Equilibrium: ...
    @property
    def gdp(self) -> float: ...


def country_accounts(response: Measured) -> pd.DataFrame:
    """A row for each country.

    Args:
        response: From `counterfactual`.

    Returns:
        `country`, whether it is `home`, and its base `value_added` in the table's money unit. The rest is in percent.
        Changes: `gdp` (real value added at basic prices), `gdp_market` (with taxes on trade), `welfare`, `real_wage`,
        `cpi`, `wage`, and `exports` and `imports` at producers' prices. Levels, as shares of spending: `revenue_share`,
        `revenue_share_before`, and `deficit_share`, which includes transfers. Caliendo and Parro's measure, one step
        at base weights and not exact: `cp_welfare`, the sum of `cp_terms_of_trade` and `cp_volume_of_trade`.
    """
    equilibrium = response.equilibrium
    economy, state = equilibrium.economy, equilibrium.state
    value_added, real = _double_deflated(equilibrium)
    gdp = real / value_added - 1
    gdp[economy.home], value_added[economy.home] = response.gdp / 100, economy.producer_value_added.sum()

    before, after = economy.sales, state.sales
    old_revenue = revenue(economy.paid, before, economy.world.export_tax)
    new_revenue, spending = revenue(state.paid, after, state.markets.export_tax), state.final.sum(axis=(0, 1))
    price = equilibrium.producer_price
    volume = after / np.exp(price + equilibrium.shock.trade_cost)
    real_revenue = revenue(ratio(economy.paid, before) * volume, volume, economy.world.export_tax)
    (old_exports, old_imports), (exports, imports) = _trade(before), _trade(after)
    terms_of_trade = np.subtract(*_trade(before * np.expm1(price))) / economy.spending
    volume_of_trade = _trade(economy.world.tariff * (after - before * np.exp(price)))[1] / economy.spending
    changes = {
        "gdp": gdp,
        "welfare": welfare(equilibrium),
        "real_wage": np.expm1(state.implied.wage - state.cpi),
        "cpi": np.expm1(state.cpi),
        "gdp_market": (value_added * (1 + gdp) + real_revenue) / (value_added + old_revenue) - 1,
        "wage": np.expm1(state.implied.wage),
        "exports": ratio(exports, old_exports, empty=1) - 1,
        "imports": ratio(imports, old_imports, empty=1) - 1,
        "revenue_share": new_revenue / spending,
        "revenue_share_before": old_revenue / economy.spending,
        "deficit_share": 1 - (state.labor_demand + profits(economy, state) + new_revenue) / spending,
        "cp_welfare": terms_of_trade + volume_of_trade,
        "cp_terms_of_trade": terms_of_trade,
        "cp_volume_of_trade": volume_of_trade,
    }
    names = {"country": economy.table.countries, "home": np.arange(len(gdp)) == economy.home}
    return pd.DataFrame(names | {"value_added": value_added} | {name: 100 * x for name, x in changes.items()})


def foreign_growth(response: Measured) -> float:
    """The change in real GDP of the world outside home, in percent."""
    abroad = country_accounts(response).query("not home")
    return float(np.average(abroad["gdp"], weights=abroad["value_added"]))


def welfare(equilibrium: Equilibrium) -> Floats:
    """The change in consumption less the disutility of work, as a share of base consumption. (country,)"""
    economy, state = equilibrium.economy, equilibrium.state
    return np.asarray((state.final.sum(axis=(0, 1)) - toil(economy, state)) / np.exp(state.cpi) / economy.spending - 1)


def _trade(flows: Floats) -> tuple[Floats, Floats]:
    """Each country's exports and imports."""
    across = flows.sum(axis=1) * (1 - np.eye(len(flows)))
    return across.sum(axis=1), across.sum(axis=0)


def _double_deflated(equilibrium: Equilibrium) -> tuple[Floats, Floats]:
    """B.1 and B.2 with one producer in each sector: value added before, and after at base prices. (country,)"""
    economy, state, going_on = equilibrium.economy, equilibrium.state, equilibrium.going_on
    sold, cost_share = economy.sales * going_on, economy.cost_share
    delivered = np.exp(equilibrium.producer_price + equilibrium.shock.trade_cost)
    ppi = ratio((sold * delivered).sum(axis=2), sold.sum(axis=2), empty=1)
    price, own = np.exp(equilibrium.paid_price), np.arange(len(ppi))
    price[own, :, own] = ppi
    input_price = ratio(economy.input_baskets.mean(price * going_on), economy.input_baskets.mean(going_on))
    output = state.sales.sum(axis=2)
    real = output / ppi - ratio(cost_share * (1 - state.labor_share) * output, input_price)
    return (economy.output * (1 - cost_share * (1 - economy.world.labor_share))).sum(axis=1), real.sum(axis=1)

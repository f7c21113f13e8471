"""One iteration of the solver, a sweep through B.5 to B.15: from a guess at the aggregates to what it implies."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief
from gtrade.shocks import ces
from gtrade.shocks.economy import Economy
from gtrade.shocks.home import Outlays
from gtrade.shocks.markets import Markets
from gtrade.shocks.shock import Shock


@dataclass(frozen=True, eq=False)
class Aggregates(Brief):
    """The few thousand unknowns that every firm responds to."""

    wage: Floats
    """ln ŵ. (country,)"""
    cost: Floats
    """ln b̂; for home, its index over the firms that sell at home. (country, sector)"""
    output: Floats
    """Sales; for home, only those to its own producers. (country, sector)"""
    profit: Floats
    """The change in what households spend beyond wages: profits, revenue, the deficit and transfers. (country,)"""

    @staticmethod
    def unchanged(economy: Economy) -> "Aggregates":
        output, home = economy.output.copy(), economy.home
        output[home] = economy.table.intermediate[home, :, home].sum(axis=1)
        return Aggregates(np.zeros(len(output)), np.zeros(output.shape), output, np.zeros(len(output)))

    def packed(self, economy: Economy) -> Floats:
        """One vector, with flows relative to their base."""
        output = self.output / economy.output_unit
        return np.concatenate([self.wage, self.cost.ravel(), output.ravel(), self.profit / economy.spending])

    @staticmethod
    def unpacked(economy: Economy, x: Floats) -> "Aggregates":
        n, j = economy.output.shape
        cost, output = x[n:-n].reshape(2, n, j)
        return Aggregates(x[:n], cost, output * economy.output_unit, x[-n:] * economy.spending)


@dataclass(frozen=True, eq=False)
class Iteration(Brief):
    """What a guess implies. Prices are log changes, and flows are levels."""

    implied: Aggregates
    price: Floats
    """Buyers', taxes included. Under an embargo, what it would have been. (origin, sector, destination)"""
    cpi: Floats
    labor_share: Floats
    """Of foreign sectors. (country, sector)"""
    input_demand: Floats
    """Foreign sectors' input spending, over the appeal of their input index. (country, sector)"""
    final: Floats
    """What households pay. (origin, sector, destination)"""
    sales: Floats
    """What producers receive. (origin, sector, destination)"""
    home_outlays: Outlays
    labor_demand: Floats
    labor_supply: Floats
    """The wage bill that each country's households would work for."""
    paid: Floats = None  # type: ignore[assignment]
    """What all buyers pay. (origin, sector, destination)"""
    markets: Markets = None  # type: ignore[assignment]


class Home(Protocol):
    """Home's producers, as a sweep sees them."""

    def set_prices(self, wage: float, input_price: Floats) -> Floats: ...
    def meet(self, demand: Floats) -> Outlays: ...


def iterate(
    economy: Economy, shock: Shock, guess: Aggregates, firms: Home, markets: Markets | None = None
) -> Iteration:
    """Prices first, then spending. Each uses the newest values that there are.

    Pass the shock's `markets` to save making them. The next sweep with them overwrites this one's flows.
    """
    home, elasticities, markets = economy.home, economy.elasticities, markets or Markets(economy, shock)
    home_cost = firms.set_prices(guess.wage[home], guess.cost + markets.home_shift)
    costs = np.concatenate([guess.cost, home_cost.T])
    input_term, cpi = markets.sectors.index(costs), markets.households.index(costs)[:, 0]
    input_price = ces.log_price(input_term, elasticities.eta)
    cost, labor_share = unit_cost(economy.world.labor_share, guess.wage[:, None], input_price, elasticities.phi)
    cost[home] = home_cost[:, home]

    work = np.exp(guess.wage + elasticities.frisch * (guess.wage - cpi))
    spending = economy.spending + economy.wage_income * (work - 1) + guess.profit
    input_demand = economy.cost_share * (1 - labor_share) * guess.output / ces.appeal(input_term, elasticities.eta)
    input_demand[home] = 0
    final = markets.households.outlays(spending[:, None])
    paid = np.add(final, markets.sectors.outlays(input_demand), out=markets.paid)
    paid[home, home] += guess.output[home]
    outlays = firms.meet((paid[:, home] * markets.kept[:, home]).T)
    bought = outlays.inputs @ np.ones(outlays.inputs.shape[2])
    paid[home] = final[home] + bought
    sales = _receipts(paid, outlays, markets, home)

    output = sales.sum(axis=0)
    labor_demand = economy.cost_share * (labor_share * output).sum(axis=1)
    labor_demand[home], output[home] = outlays.labor, bought[home]
    labor_supply = economy.wage_bill * work
    price = np.add(guess.cost, markets.shift_by_place, out=markets.price)
    price[:, home] = home_cost.T + markets.shift_by_place[:, home]
    price, final, sales, paid = (flows.transpose(1, 2, 0) for flows in (price, final, sales, paid))
    implied = Aggregates(guess.wage + np.log(labor_demand / labor_supply), cost, output, guess.profit)
    return Iteration(
        implied, price, cpi, labor_share, input_demand, final, sales, outlays, labor_demand, labor_supply, paid, markets
    )


def unit_cost(labor_share: Floats, wage: Floats, input_price: Floats, phi: float) -> tuple[Floats, Floats]:
    """B.12 and B.14: each sector's log cost and new labour share."""
    if phi == 1:
        return labor_share * wage + (1 - labor_share) * input_price, labor_share
    wage_term = ces.term(wage, phi)
    mean = labor_share * wage_term + (1 - labor_share) * ces.term(input_price, phi)
    return ces.log_price(mean, phi), labor_share * ces.appeal(wage_term, phi) / ces.appeal(mean, phi)


def _receipts(paid: Floats, outlays: Outlays, markets: Markets, home: int) -> Floats:
    """What taxes leave of buyers' spending. (destination, origin, sector)"""
    if not markets.taxed:
        return paid
    sales = np.multiply(paid, markets.kept, out=markets.sales)
    if outlays.import_surcharge is not None:
        sales[home] -= outlays.import_surcharge.sum(axis=2) * markets.kept[home]
    if outlays.export_surcharge is not None:
        sales[:, home] *= 1 - outlays.export_surcharge.T
    return sales

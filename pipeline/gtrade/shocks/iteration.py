"""One iteration of the solver, a sweep through B.5 to B.15: from a guess at the aggregates to what it implies."""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.shocks import ces
from gtrade.shocks.economy import Economy
from gtrade.shocks.home import HomeProducers, Outlays
from gtrade.shocks.shock import Shock


@dataclass(frozen=True, eq=False)
class Aggregates:
    """The few thousand unknowns that every firm responds to."""

    wage: Floats
    """ln ŵ. (country,)"""
    cost: Floats
    """ln b̂; for home, its index over the firms that sell at home. (country, sector)"""
    output: Floats
    """Sales; for home, only those to its own producers. (country, sector)"""
    profit: Floats
    """The change in the profits that households spend. (country,)"""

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
class Iteration:
    """What a guess implies. Prices are log changes, and flows are levels."""

    implied: Aggregates
    price: Floats
    """(origin, sector, destination)"""
    cpi: Floats
    labor_share: Floats
    """Of foreign sectors. (country, sector)"""
    input_demand: Floats
    """Foreign sectors' input spending, over the appeal of their input index. (country, sector)"""
    final: Floats
    """(origin, sector, destination)"""
    sales: Floats
    """(origin, sector, destination)"""
    home_outlays: Outlays
    labor_demand: Floats
    labor_supply: Floats
    """The wage bill that each country's households would work for."""


def iterate(economy: Economy, shock: Shock, guess: Aggregates, firms: HomeProducers) -> Iteration:
    """Prices first, then spending. Each uses the newest values that there are."""
    home, elasticities = economy.home, economy.elasticities
    shift = shock.trade_cost - shock.taste - shock.productivity[..., None]
    price = guess.cost[..., None] + shift
    home_cost = firms.set_prices(guess.wage[home], price[:, :, home])
    price[home] = home_cost + shift[home]

    source_term = ces.term(price, elasticities.eta)
    input_term = _mean_over_inputs(economy, source_term)
    cost, labor_share = _unit_cost(economy, guess.wage, ces.log_price(input_term, elasticities.eta))
    cost[home] = home_cost[:, home]
    cpi, final_share = _consumer_prices(economy, price)

    labor_supply = economy.wage_bill * np.exp(guess.wage + elasticities.frisch * (guess.wage - cpi))
    spending = economy.spending - economy.wage_bill + labor_supply + guess.profit
    final = final_share * (economy.consumption_share * spending)
    input_demand = elasticities.cost_share * (1 - labor_share) * guess.output / ces.appeal(input_term, elasticities.eta)
    input_demand[home] = 0
    sales = final + ces.appeal(source_term, elasticities.eta) * _sum_over_buyers(economy, input_demand)

    sales[home, :, home] += guess.output[home]
    outlays = firms.meet(sales[home])
    bought = outlays.inputs.sum(axis=2)
    sales[:, :, home] = final[:, :, home] + bought

    output = sales.sum(axis=2)
    labor_demand = elasticities.cost_share * (labor_share * output).sum(axis=1)
    labor_demand[home], output[home] = outlays.labor, bought[home]
    wage = guess.wage + np.log(labor_demand / labor_supply)
    return Iteration(
        Aggregates(wage, cost, output, guess.profit),
        price,
        cpi,
        labor_share,
        input_demand,
        final,
        sales,
        outlays,
        labor_demand,
        labor_supply,
    )


def _unit_cost(economy: Economy, wage: Floats, input_price: Floats) -> tuple[Floats, Floats]:
    """B.12 and B.14: each sector's log cost and new labour share. (country, sector)"""
    phi, labor_share = economy.elasticities.phi, economy.world.labor_share
    wage_term = ces.term(wage, phi)[:, None]
    mean = labor_share * wage_term + (1 - labor_share) * ces.term(input_price, phi)
    return ces.log_price(mean, phi).copy(), labor_share * ces.appeal(wage_term, phi) / ces.appeal(mean, phi)


def _consumer_prices(economy: Economy, price: Floats) -> tuple[Floats, Floats]:
    """B.8 to B.10: the log CPI (country,), and each origin's new share (origin, sector, destination)."""
    sigma = economy.elasticities.sigma
    terms = ces.term(price, sigma)
    mean = (economy.final_share * terms).sum(axis=0)
    cpi = (economy.consumption_share * ces.log_price(mean, sigma)).sum(axis=0)
    return cpi, economy.final_share * ces.appeal(terms, sigma) / ces.appeal(mean, sigma)


def _mean_over_inputs(economy: Economy, values: Floats) -> Floats:
    """B.13's sum: from (origin, input, destination) to (destination, buying sector)."""
    by_destination = np.ascontiguousarray(values.reshape(-1, values.shape[2]).T)
    return np.matmul(by_destination[:, None, :], economy.input_share)[:, 0]


def _sum_over_buyers(economy: Economy, spending: Floats) -> Floats:
    """B.5's sum: from (destination, buying sector) to (origin, input, destination)."""
    return np.matmul(economy.input_share, spending[..., None])[..., 0].T.reshape(economy.sales.shape)

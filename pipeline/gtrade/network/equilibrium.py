"""Equilibria in which links form: the estimation's baseline (G.2), the open economy (G.1) and the closed one (G.3).

Choices are discrete, so a market's gap can jump over zero. Each search ends on a narrow bracket, and the
equilibrium reports the gap that is left.
"""

import logging
import math
from dataclasses import dataclass, replace

from gtrade.network.formation import Formation, Market, form
from gtrade.network.population import Population
from gtrade.network.roots import clear

log = logging.getLogger(__name__)

NO_TRADE = 1e-12
"""A share of spending that keeps the logarithm of trade finite where no firm trades."""


@dataclass(frozen=True)
class Equilibrium:
    """A network, and the labour force that it employs."""

    formation: Formation
    labor: float

    @property
    def income(self) -> float:
        return self.formation.market.wage * self.labor + self.formation.profits

    @property
    def real_wage(self) -> float:
        return self.formation.market.wage / self.formation.price_index

    @property
    def real_income(self) -> float:
        return self.income / self.formation.price_index

    @property
    def residual(self) -> float:
        """The larger proportional gap, in the goods market or the labour market."""
        return max(abs(self.income / self.formation.spending - 1), abs(self.formation.labor_demand / self.labor - 1))


@dataclass(frozen=True)
class FormationModel:
    """A population, and how closely to solve for its equilibria."""

    population: Population
    exact_sourcing: bool = False
    tolerance: float = 1e-10

    def baseline(self) -> Equilibrium:
        """G.2: with A = w = 1, foreign demand balances trade and the labour force is what income then requires."""

        def trade(log_demand: float) -> tuple[float, Formation]:
            formed = self._form(Market(foreign_demand=math.exp(log_demand)))
            # Without the imports that exports need, the log ratio is almost linear in ln D.
            earned, spent = (
                formed.exports.sum() - formed.imports_for(formed.exports),
                formed.imports_for(formed.household_sales),
            )
            floor = NO_TRADE * formed.spending
            return math.log((earned + floor) / (spent + floor)), formed

        start = -math.log(self.population.export_weight.mean())
        formed = clear(trade, "foreign demand balances trade", start=start, slope=1.0, tolerance=self.tolerance)
        return Equilibrium(formed, formed.spending - formed.profits)

    def open_economy(self, labor: float, market: Market) -> Equilibrium:
        """G.1: the wage clears the labour market, and A the goods market. `market` gives their starting values."""
        sigma = self.population.elasticities.sigma
        latest = market

        def labor_market(log_wage: float) -> tuple[float, Equilibrium]:
            nonlocal latest
            wage = math.exp(log_wage)
            guess = replace(latest, wage=wage, home_demand=latest.home_demand * (wage / latest.wage) ** sigma)
            found = self._clear_goods(labor, guess)
            latest = found.formation.market
            log.info("wage %.6f, residual %.1e", wage, found.residual)
            return math.log(found.formation.labor_demand / labor), found

        start = math.log(market.wage)
        return clear(labor_market, "wage clears the labour market", start=start, slope=-2.0, tolerance=self.tolerance)

    def closed_economy(self, labor: float) -> Equilibrium:
        """G.3: with no trade and the wage at 1, only A is left to find."""
        return self._clear_goods(labor, Market(foreign_demand=0.0, import_price=math.inf))

    def _clear_goods(self, labor: float, guess: Market) -> Equilibrium:
        def goods_market(log_demand: float) -> tuple[float, Equilibrium]:
            found = Equilibrium(self._form(replace(guess, home_demand=math.exp(log_demand))), labor)
            return math.log(found.income / found.formation.spending), found

        start = math.log(guess.home_demand)
        return clear(goods_market, "level of demand matches income", start=start, slope=-0.8, tolerance=self.tolerance)

    def _form(self, market: Market) -> Formation:
        return form(self.population, market, exact=self.exact_sourcing)

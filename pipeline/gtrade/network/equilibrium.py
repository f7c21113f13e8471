"""Equilibria in which links form: the estimation's baseline (G.2), the open economy (G.1) and the closed one (G.3).

Choices are discrete, so a market's gap can jump over zero. Each search ends on a narrow bracket, and the
equilibrium reports the gap that is left.
"""

import logging
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.network.display import BINS, distribution, firm_table, listing, share_chart
from gtrade.network.formation import Formation, Market, form
from gtrade.network.population import Population
from gtrade.network.roots import FIRST_STEP, approach, clear
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Brief, Result
from gtrade.report.tables import Table

log = logging.getLogger(__name__)

NO_TRADE = 1e-12
"""A share of spending that keeps the logarithm of trade finite where no firm trades."""
TRADE_SLOPE = 1.1
"""Of `trade_gap` in ln D. It would be 1 if no firm changed its choices."""
STEP_FROM_GUESS = 0.05
"""A large gap at a good guess is most often a jump nearby."""
LARGE_GAP = 1e-3


@dataclass(frozen=True)
class Equilibrium(Result):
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

    def by_firm(self) -> pd.DataFrame:
        """Each firm's number of suppliers, cost shares, and unit cost and final sales in the model's money."""
        f = self.formation
        shares = {name: getattr(f, name) for name in ("labor_share", "direct_import_share", "total_import_share")}
        table = firm_table(None, "model's money", cost=f.cost, household_sales=f.household_sales, exports=f.exports)
        table.attrs["units"] |= dict.fromkeys(shares, "fraction of cost") | {"suppliers": "domestic firms"}
        return table.assign(**shares, suppliers=np.diff(f.input_shares.indptr))

    def overview(self) -> Table:
        f = self.formation
        rows = {
            "Firms": len(f.cost),
            "Links": f.input_shares.nnz,
            "Importers": np.count_nonzero(f.direct_import_share),
            "Exporters": np.count_nonzero(f.exporter),
            "Wage": f.market.wage,
            "Real wage": self.real_wage,
            "Real income": self.real_income,
        }
        notes = f"Only ratios of the last three between equilibria mean anything. Markets clear to {self.residual:.0e}."
        return listing("An equilibrium in which links form", "Level", rows, notes, -4)

    def charts(self) -> list[Chart]:
        f, suppliers = self.formation, np.diff(self.formation.input_shares.indptr)
        width = suppliers.max() // BINS + 1
        edges = np.arange(0, suppliers.max() + width + 1, width) - 0.5
        return [
            distribution("Firms' suppliers", "Number", {"Firms": suppliers}, edges, log=True),
            share_chart("Firms' imports", "cost", f.direct_import_share, f.total_import_share),
        ]


@dataclass(frozen=True)
class FormationModel(Brief):
    """A population, and how closely to solve for its equilibria."""

    population: Population
    exact_sourcing: bool = False
    tolerance: float = 1e-10

    def baseline(self) -> Equilibrium:
        """G.2: with A = w = 1, foreign demand balances trade and the labour force is what income then requires."""
        return self._checked(self.balance_trade(), "In the baseline")

    def balance_trade(self, guess: float | None = None) -> Equilibrium:
        """`baseline` with no warning of a gap, for an estimation's trials. `guess` is a close value of ln D."""

        def trade(log_demand: float) -> tuple[float, Formation]:
            formed = self._form(Market(foreign_demand=math.exp(log_demand)))
            return trade_gap(formed), formed

        formed = clear(
            trade,
            "foreign demand balances trade",
            start=-math.log(self.population.export_weight.mean()) if guess is None else guess,
            slope=TRADE_SLOPE,
            tolerance=self.tolerance,
            first_step=FIRST_STEP if guess is None else STEP_FROM_GUESS,
            jumps=True,
        )
        return Equilibrium(formed, formed.spending - formed.profits)

    def open_economy(self, labor: float, market: Market) -> Equilibrium:
        """G.1: the wage clears the labour market, and A the goods market. `market` gives their starting values."""
        sigma = self.population.elasticities.sigma

        def both(logs: Floats) -> tuple[Floats, Equilibrium]:
            wage, demand = np.exp(logs)  # A over w^σ, which hardly moves with the wage.
            found = self._trial(labor, replace(market, wage=wage, home_demand=demand * wage**sigma))
            return np.log([found.formation.labor_demand / labor, found.income / found.formation.spending]), found

        gap, found = approach(both, np.log([market.wage, market.home_demand / market.wage**sigma]), self.tolerance)
        if not gap <= self.tolerance:
            found = self._clear_in_turn(labor, found.formation.market)
        return self._checked(found, "In the open economy")

    def closed_economy(self, labor: float) -> Equilibrium:
        """G.3: with no trade and the wage at 1, only A is left to find."""
        return self._checked(self._clear_goods(labor, Market(foreign_demand=0.0, import_price=math.inf)), "In autarky")

    def _clear_in_turn(self, labor: float, market: Market) -> Equilibrium:
        """Step 5 of G.1 as printed: the goods market at each trial of the wage."""
        sigma, latest = self.population.elasticities.sigma, market

        def labor_market(log_wage: float) -> tuple[float, Equilibrium]:
            nonlocal latest
            wage = math.exp(log_wage)
            guess = replace(latest, wage=wage, home_demand=latest.home_demand * (wage / latest.wage) ** sigma)
            found = self._clear_goods(labor, guess)
            latest = found.formation.market
            return math.log(found.formation.labor_demand / labor), found

        start = math.log(market.wage)
        return clear(labor_market, "wage clears the labour market", start=start, slope=-2.0, tolerance=self.tolerance)

    def _clear_goods(self, labor: float, guess: Market) -> Equilibrium:
        def goods_market(log_demand: float) -> tuple[float, Equilibrium]:
            found = self._trial(labor, replace(guess, home_demand=math.exp(log_demand)))
            return math.log(found.income / found.formation.spending), found

        start, what = math.log(guess.home_demand), "level of demand matches income"
        return clear(goods_market, what, start=start, slope=-0.8, tolerance=self.tolerance, jumps=True)

    def _trial(self, labor: float, market: Market) -> Equilibrium:
        found = Equilibrium(self._form(market), labor)
        log.info("wage %.6f, gap %.0e, to be brought down to %.0e", market.wage, found.residual, self.tolerance)
        return found

    def _checked(self, found: Equilibrium, where: str) -> Equilibrium:
        if found.residual > max(LARGE_GAP, 2 * self.tolerance):
            warn(
                "market-gap",
                f"{where}, one large firm's choice makes a market jump, and a gap of {found.residual:.1%} is left",
                "Trust no change smaller than that. Simulate more firms, or try another seed",
            )
        return found

    def _form(self, market: Market) -> Formation:
        return form(self.population, market, exact=self.exact_sourcing)


def trade_gap(formed: Formation) -> float:
    """ln(exports / imports), without the imports that exports need, which makes it almost linear in ln D."""
    earned = formed.exports.sum() - formed.imports_for(formed.exports)
    floor = NO_TRADE * formed.spending
    return math.log((earned + floor) / (formed.imports_for(formed.household_sales) + floor))

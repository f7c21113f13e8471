"""General equilibrium, (26) to (28), with realised import shares and average markups."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.advantage.continuous import aggregates_table, export_share_chart, relative_income
from gtrade.advantage.economy import Conditions, Economy, Markets
from gtrade.advantage.model import FOREIGN, HOME, LABOR, OutOfReach
from gtrade.errors import ConvergenceError, InputError
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

MAX_STEPS = 100
FULL_STEPS = 6
"""Enough for any economy with many traders. Later steps shrink, which ends the cycles that few traders cause."""
MAX_LOG_WAGE_STEP = 0.3
# Entry is discrete, so the equations jump, and may have no exact root. They are solved to within the sales of a few
# marginal firms, as a share of trade, but never more loosely than LOOSEST.
MARGINAL_FIRMS = 3
LOOSEST = 1e-2


@dataclass(frozen=True)
class Equilibrium(Result):
    """An economy whose labour markets clear and whose trade balances."""

    economy: Economy
    markets: Markets
    foreign_labor: float
    steps: int
    residual: float
    """The largest log gap left in an income or in foreign labour."""

    @property
    def wage(self) -> float:
        return self.markets.conditions.wage

    @property
    def income(self) -> Floats:
        """Y and Y*."""
        return self.markets.conditions.income

    @property
    def import_shares(self) -> Floats:
        """Aggregate Λ and Λ*."""
        return _import_shares(self.markets)

    @property
    def profit_share(self) -> float:
        return float(1 - self.wage * LABOR / self.income[HOME])

    @property
    def log_welfare(self) -> float:
        """Home's log Y/P."""
        return float(np.log(self.income[HOME]) - self.economy.sectors.spending @ self.markets.log_price[HOME])

    def by_sector(self) -> pd.DataFrame:
        """Each sector's share of spending, its log T/T*, its exporters, and its trade shares Λ, Λ*, Φ and Φ*."""
        economy, markets = self.economy, self.markets
        expected = economy.expected_shares(markets.conditions)
        columns = {
            "spending": economy.sectors.spending,
            "log_advantage": economy.log_advantage,
            "exporters": markets.entrants[FOREIGN, HOME],
            "foreign_leader_share": markets.leader_share(FOREIGN),
            "import_share": markets.shares[HOME, FOREIGN],
            "export_share": markets.shares[FOREIGN, HOME],
            "expected_import_share": expected[HOME, FOREIGN],
            "expected_export_share": expected[FOREIGN, HOME],
        }
        return pd.DataFrame(columns).rename_axis("sector")

    def overview(self) -> Table:
        title = f"An economy of {len(self.economy.log_advantage)} sectors, at τ = {self.markets.conditions.tau:g}"
        return aggregates_table(title, self.wage, self.income, self.foreign_labor)

    def charts(self) -> list[Chart]:
        sectors = self.by_sector()
        return [export_share_chart({"Realised": sectors["export_share"], "Expected": sectors["expected_export_share"]})]


def solve(economy: Economy) -> Equilibrium:
    """Step 4 of section 4.2: incomes at the model's wage, and the foreign labour force that supports them.

    Args:
        economy: Sectors and firms, such as from `Economy.drawn`.

    Returns:
        The equilibrium. Money is in foreign wages, with 100 workers at home.
    """
    conditions = first_guess(economy)
    for step in range(1, MAX_STEPS + 1):
        markets = economy.markets(conditions)
        labor_share, income_ratio = _labor_shares(markets), _income_ratio(markets)
        income = conditions.wage * LABOR / labor_share[HOME] * np.array([1, income_ratio])
        residual = np.abs(np.log(income / conditions.income)).max()
        if residual <= _tolerance(markets):
            return Equilibrium(economy, markets, income[FOREIGN] * labor_share[FOREIGN], step, residual)
        conditions = _towards(conditions, conditions.wage, income, step)
    raise _unsettled(residual)


def solve_again(economy: Economy, before: Equilibrium, tau: float | None = None) -> Equilibrium:
    """The wage and incomes with the labour forces of `before`, after a change in firms or in τ.

    Args:
        economy: That of `before`, or the same sectors with other firms.
        before: From `solve`.
        tau: A new iceberg cost, of 1 or more. In autarky, where it is infinite, the wage is only a unit and stays.

    Returns:
        The new equilibrium.
    """
    if tau is not None and not tau >= 1:
        raise InputError(f"tau is {tau}. It is the cost itself, not its change, and must be at least 1.")
    conditions = Conditions(before.wage, before.income, before.markets.conditions.tau if tau is None else tau)
    steepest = 1 + 2 * max(economy.model.theta, economy.model.sigma)
    slope, previous = 1 + economy.model.theta, None
    for step in range(1, MAX_STEPS + 1):
        markets = economy.markets(conditions)
        income = np.array([conditions.wage * LABOR, before.foreign_labor]) / _labor_shares(markets)
        deficit = 0.0 if np.isinf(conditions.tau) else np.log(_income_ratio(markets) * income[HOME] / income[FOREIGN])
        residual, tolerance = max(abs(deficit), *np.abs(np.log(income / conditions.income))), _tolerance(markets)
        if residual <= tolerance:
            return Equilibrium(economy, markets, before.foreign_labor, step, residual)
        if previous and abs(previous[0]) > tolerance:  # A secant over a shorter step would measure the jumps.
            slope = np.clip((deficit - previous[1]) / previous[0], 1, steepest)
        change = np.clip(-deficit / slope, -MAX_LOG_WAGE_STEP, MAX_LOG_WAGE_STEP)
        moved = _towards(conditions, conditions.wage * np.exp(change), income * [np.exp(change), 1], step)
        conditions, previous = moved, (np.log(moved.wage / conditions.wage), deficit)
    raise _unsettled(residual)


def first_guess(economy: Economy) -> Conditions:
    """The continuous model's incomes, with no fixed costs to pay where κ ≤ 1."""
    model = economy.model
    income_ratio = relative_income(model, economy.sectors, model.wage)
    if not 0 < income_ratio < np.inf:
        raise _no_trade()
    income = model.wage * LABOR / (1 - 1 / (model.sigma * max(model.kappa, 1)))
    return Conditions(model.wage, income * np.array([1, income_ratio]), model.tau)


def _towards(conditions: Conditions, wage: float, income: Floats, step: int) -> Conditions:
    length = min(1, FULL_STEPS / step)
    return Conditions(
        conditions.wage * (wage / conditions.wage) ** length,
        conditions.income * (income / conditions.income) ** length,
        conditions.tau,
    )


def _import_shares(markets: Markets) -> Floats:
    return markets.sales.sum(axis=2)[[HOME, FOREIGN], [FOREIGN, HOME]] / markets.conditions.income


def _entry_shares(markets: Markets) -> Floats:
    """wFK/Y. Holding this share, and not K, between steps lets full steps converge."""
    shares = markets.entry_cost * markets.entrants.sum(axis=(1, 2)) / markets.conditions.income
    if shares.max() >= 1:
        raise OutOfReach("Two firms in each sector would spend a whole country's income on entry. Lower fixed_cost.")
    return shares


def _labor_shares(markets: Markets) -> Floats:
    """wL/Y in each country: (26), with exports taken from (28)."""
    imported, entry = _import_shares(markets), _entry_shares(markets)
    inverse_markup = (markets.variable_cost.sum(axis=1) * markets.spending).sum(axis=1) / markets.conditions.income
    exported = imported * (1 - entry) / (1 - entry[::-1])
    return entry + (1 - imported) * inverse_markup + exported * inverse_markup[::-1]


def _income_ratio(markets: Markets) -> float:
    """The Y*/Y that satisfies (28)."""
    paid_abroad = _import_shares(markets) * (1 - _entry_shares(markets))
    if not paid_abroad.all():
        raise _no_trade()
    return float(paid_abroad[HOME] / paid_abroad[FOREIGN])


def _tolerance(markets: Markets) -> float:
    flows = markets.conditions.income * (1 if np.isinf(markets.conditions.tau) else _import_shares(markets))
    return min(LOOSEST, MARGINAL_FIRMS * markets.curve.sigma * markets.entry_cost.max() / flows.min())


def _no_trade() -> OutOfReach:
    return OutOfReach(
        "One country exports nothing, so trade cannot balance at this wage. Lower tau or fixed_cost, or move mu_t "
        "towards 0."
    )


def _unsettled(residual: float) -> ConvergenceError:
    return ConvergenceError(
        f"General equilibrium is still {residual:.2g} away after {MAX_STEPS} steps. With so few traders, one firm's "
        "entry moves the whole economy. Lower fixed_cost or tau, or use more sectors."
    )

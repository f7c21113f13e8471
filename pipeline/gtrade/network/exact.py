"""Exact counterfactuals with fixed links: step 4 of A.7, and real income (31), for any of the three models."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.errors import ConvergenceError, InputError
from gtrade.network.display import CHANGES, change_charts, firm_table, listing
from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities, Model, Response, Shock, as_elasticities, as_shock
from gtrade.network.models import Tables, as_model
from gtrade.network.roots import clear
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

TOLERANCE = 1e-13
MAX_RESIDUAL = 1e-7
LARGE_BALANCE = 0.25
"""Of household spending."""


@dataclass(frozen=True)
class Counterfactual(Result):
    """Gross changes. Foreign prices and spending are the numéraire, or in autarky the wage."""

    wage: float
    price_index: float
    spending: float
    cost: Floats
    """(firms,)"""
    sales: Floats
    """(firms,)"""
    residual: float
    """The larger gap in the labour market and the household's budget, recomputed from each firm's sales."""
    labels: pd.DataFrame | None = field(default=None, compare=False)

    @property
    def real_wage(self) -> float:
        return self.wage / self.price_index

    @property
    def real_income(self) -> float:
        return self.spending / self.price_index

    def percent(self) -> dict[str, float]:
        """The wage, price index, real wage and real income, as percentage changes."""
        return {label: 100 * (getattr(self, name) - 1) for name, label in CHANGES.items()}

    def by_firm(self) -> pd.DataFrame:
        """Each firm's `cost_change` and `sales_change`, new over old."""
        return firm_table(self.labels, "new over old", cost_change=self.cost, sales_change=self.sales)

    def overview(self) -> Table:
        return listing("Exact changes, with links fixed", "%", self.percent(), f"{len(self.cost):,} firms.")

    def charts(self) -> list[Chart]:
        return change_charts("Exact changes", self.percent(), 100 * (self.cost - 1))


def counterfactual(
    model: Model | Economy | Tables,
    shock: Shock | str = "foreign-price",
    elasticities: Elasticities | None = None,
    *,
    size: float | str | None = None,
) -> Counterfactual:
    """The new equilibrium. The trade balance stays as it was, except that autarky ends it.

    Args:
        model: From `calibrate`, or an economy, whose observed links are then used.
        shock: "foreign-price", "autarky", or a `Shock`, which may differ between firms.
        elasticities: Left out, ρ is 2 and σ is 4.
        size: The change in the foreign price, such as 0.1 or "10%", which is the default.

    Returns:
        Gross changes of the economy, and of each firm in `by_firm()`.
    """
    model, elasticities = as_model(model), as_elasticities(elasticities)
    economy, shock = model.economy, as_shock(shock, size, model.economy)
    if np.isinf(shock.import_price).any() and elasticities.rho <= 1:
        raise InputError(
            f"With rho = {elasticities.rho:g}, importers cannot do without imports. Autarky needs rho > 1."
        )
    balance = 0.0 if shock.autarky else economy.trade_balance
    # A firm with no labour anywhere upstream has an infinite cost in autarky, and sells nothing.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        respond = model.responder(shock, elasticities)
        wage = _clearing_wage(economy, respond, balance) if economy.trades and not shock.autarky else 1.0
        response = respond(wage)
        spending = _spending(economy, response, wage, balance)
        if not spending > 0:
            raise ConvergenceError("Losses and the trade surplus leave households no income. Try a smaller shock.")
        sales = response.sales(spending)
        labor_share = np.where(sales > 0, (wage / response.cost) ** (1 - elasticities.rho), 0.0)

    wage_bill = economy.wage_bill * wage
    labor_gap = economy.labor_cost @ (labor_share * sales) / wage_bill - 1
    budget_gap = (wage_bill + economy.profit_margin @ (economy.sales * sales) - balance) / spending - 1
    residual = float(np.abs([labor_gap, budget_gap]).max())
    if not residual < MAX_RESIDUAL:
        raise ConvergenceError(f"Markets do not clear: a gap of {residual:.1e} is left. Try a smaller shock.")
    if shock.autarky and abs(economy.trade_balance) > LARGE_BALANCE * economy.spending:
        kind, share = "surplus" if economy.trade_balance > 0 else "deficit", economy.trade_balance / economy.spending
        warn(
            "autarky-ends-imbalance",
            f"Autarky also ends a trade {kind} of {abs(share):.0%} of household spending, which moves real income",
            "Check imports and exports, and take the real wage as the gain from trade",
        )
    return Counterfactual(
        wage, float(response.price_index), spending / economy.spending, response.cost, sales, residual, economy.labels
    )


def _clearing_wage(economy: Economy, respond: Callable[[float], Response], balance: float) -> float:
    @cache
    def labor_market(log_wage: float) -> tuple[float, float]:
        wage = np.exp(log_wage)
        response = respond(wage)
        demand = response.labor_demand @ [1, _spending(economy, response, wage, balance)]
        return demand / (economy.wage_bill * wage) - 1, float(wage)

    wage = clear(labor_market, "wage clears the labour market", slope=-5.0, tolerance=TOLERANCE)
    if labor_market(0.0)[0] * np.log(wage) < 0:
        warn(
            "unstable-equilibrium",
            "The wage moves against the excess demand for labour, so this equilibrium is unstable",
            "Trade responds too little to prices: raise rho or sigma, and check the trade balance",
        )
    return wage


def _spending(economy: Economy, response: Response, wage: float, balance: float) -> float:
    """E′ from the budget E′ = wLŵ + profits − TB, where profits are final sales less wages paid and imports."""
    for_exports, per_unit = response.labor_demand + response.import_demand
    return float((economy.wage_bill * wage + response.exports - balance - for_exports) / per_unit)

"""Exact counterfactuals with fixed links: step 4 of A.7, and real income (31), for any of the three models."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gtrade.errors import ConvergenceError, InputError
from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities, Model, Response, Shock
from gtrade.network.roots import clear
from gtrade.numerics.arrays import Floats

TOLERANCE = 1e-13
MAX_RESIDUAL = 1e-7


@dataclass(frozen=True)
class Counterfactual:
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

    @property
    def real_wage(self) -> float:
        return self.wage / self.price_index

    @property
    def real_income(self) -> float:
        return self.spending / self.price_index


def counterfactual(model: Model, shock: Shock, elasticities: Elasticities | None = None) -> Counterfactual:
    """The new equilibrium. The trade balance stays as it was, except that autarky ends it."""
    economy, elasticities = model.economy, elasticities or Elasticities()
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
    return Counterfactual(
        wage, float(response.price_index), spending / economy.spending, response.cost, sales, residual
    )


def _clearing_wage(economy: Economy, respond: Callable[[float], Response], balance: float) -> float:
    def labor_market(log_wage: float) -> tuple[float, float]:
        wage = np.exp(log_wage)
        response = respond(wage)
        demand = response.labor_demand @ [1, _spending(economy, response, wage, balance)]
        return demand / (economy.wage_bill * wage) - 1, float(wage)

    return clear(labor_market, "wage clears the labour market", slope=-5.0, tolerance=TOLERANCE)


def _spending(economy: Economy, response: Response, wage: float, balance: float) -> float:
    """E′ from the budget E′ = wLŵ + profits − TB, where profits are final sales less wages paid and imports."""
    for_exports, per_unit = response.labor_demand + response.import_demand
    return float((economy.wage_bill * wage + response.exports - balance - for_exports) / per_unit)

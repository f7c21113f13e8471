"""First-order counterfactuals (A.8), and the decomposition of real income (33). They need no iteration."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gtrade.errors import ConvergenceError, InputError
from gtrade.network.display import CHANGES, change_charts, firm_table, listing
from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities, Model, Shock, as_elasticities, as_shock
from gtrade.network.models import Tables, as_model
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table


@dataclass(frozen=True)
class FirstOrder(Result):
    """Proportional changes, such as dw/w."""

    wage: float
    price_index: float
    spending: float
    domestic_profits: float
    """Term (2) of (33): the change in profits on domestic sales, over spending."""
    export_profits: float
    """Term (3) of (33)."""
    cost: Floats
    """(firms,)"""
    sales: Floats
    """(firms,)"""
    labels: pd.DataFrame | None = field(default=None, compare=False)

    @property
    def real_wage(self) -> float:
        """Equation (20)."""
        return self.wage - self.price_index

    @property
    def real_income(self) -> float:
        """Equation (32)."""
        return self.spending - self.price_index

    def percent(self) -> dict[str, float]:
        """The wage, price index, real wage and real income, as percentage changes."""
        return {label: 100 * getattr(self, name) for name, label in CHANGES.items()}

    def by_firm(self) -> pd.DataFrame:
        """Each firm's `cost_change` and `sales_change`, as proportions."""
        return firm_table(self.labels, "proportional change", cost_change=self.cost, sales_change=self.sales)

    def overview(self) -> Table:
        return listing("First-order changes, with links fixed", "%", self.percent(), f"{len(self.cost):,} firms.")

    def charts(self) -> list[Chart]:
        return change_charts("First-order changes", self.percent(), 100 * self.cost)


def first_order(
    model: Model | Economy | Tables,
    shock: Shock | str = "foreign-price",
    elasticities: Elasticities | None = None,
    *,
    size: float | str | None = None,
) -> FirstOrder:
    """The linear approximation. As in the paper's tables, a price change of 1.1 is dp/p = 0.1, not ln 1.1.

    Args:
        model: From `calibrate`, or an economy, whose observed links are then used.
        shock: "foreign-price", or a `Shock`, which may differ between firms.
        elasticities: Left out, ρ is 2 and σ is 4.
        size: The change in the foreign price, such as 0.1 or "10%", which is the default.

    Returns:
        Proportional changes of the economy, and of each firm in `by_firm()`.
    """
    model, elasticities = as_model(model), as_elasticities(elasticities)
    economy, shock = model.economy, as_shock(shock, size, model.economy)
    if np.isinf(shock.import_price).any():
        raise InputError("Autarky is not a small change, so it has no first-order approximation.")
    rho, sigma = elasticities.rho, elasticities.sigma
    profits = economy.profit_margin * economy.sales

    # Everything is linear in the shock, dw/w and dE/E. Each row below is the effect of one of those three.
    wage, spending = np.array([0.0, 1.0, 0.0]), np.array([0.0, 0.0, 1.0])
    cost = np.stack([model.pass_through(shock.import_price - 1), 1 - model.total_import_share, np.zeros(len(economy))])
    exports = (1 - sigma) * cost
    exports[0] += (sigma - 1) * (shock.export_demand - 1)
    sales = np.stack([model.linear_sales(cost[k], exports[k], spending[k], elasticities) for k in range(3)])
    labor_gap = ((1 - rho) * (wage[:, None] - cost) + sales) @ economy.labor_cost / economy.wage_bill - wage
    budget_gap = (economy.wage_bill * wage + sales @ profits) / economy.spending - spending

    causes = _clearing(np.stack([labor_gap, budget_gap])) if economy.trades else np.array([1.0, 0.0, 0.0])
    export_profits = (economy.profit_margin * economy.exports) @ (causes @ exports) / economy.spending
    return FirstOrder(
        wage=float(causes[1]),
        price_index=float(causes @ cost @ model.household_weight),
        spending=float(causes[2]),
        domestic_profits=float(causes @ sales @ profits / economy.spending - export_profits),
        export_profits=float(export_profits),
        cost=causes @ cost,
        sales=causes @ sales,
        labels=economy.labels,
    )


def _clearing(gaps: Floats) -> Floats:
    """(1, dw/w, dE/E) at which both gaps, (2, 3), are zero."""
    if np.linalg.cond(gaps[:, 1:]) > 1e11:
        raise ConvergenceError("The trade balance does not respond to the wage, so no wage restores it. Change rho.")
    return np.array([1.0, *np.linalg.solve(gaps[:, 1:], -gaps[:, 0])])

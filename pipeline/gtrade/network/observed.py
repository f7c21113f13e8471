"""The baseline model, with the observed firm-to-firm links (A.2, A.7.1 and A.8.1).

Step 3 of A.7.1 looks like a new linear system at every wage, since each link's share changes by g_i / g_j,
where g = ĉ^(1−ρ). In the unknown x̂ / g, though, its matrix is the baseline's. So the labour and the imports behind
a unit of each firm's final sales are found once, and trying a wage takes no pass over the links.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities, Response, Shock
from gtrade.network.leontief import downstream, upstream
from gtrade.numerics.arrays import Floats, ratio
from gtrade.report.notebook import Brief


@dataclass(frozen=True)
class Content:
    """Labour and imports used directly or through suppliers. Each is (firms,)."""

    labor_in_cost: Floats
    imports_in_cost: Floats
    labor_in_sales: Floats
    """Smaller than the share in cost, by the markups along the way."""
    imports_in_sales: Floats


@dataclass(frozen=True)
class ObservedNetwork(Brief):
    """Each firm buys from its own suppliers. The methods are those of `hats.Model`."""

    economy: Economy

    @cached_property
    def content(self) -> Content:
        e = self.economy
        systems = [(own, total) for total in (e.cost, e.sales) for own in (e.labor_cost, e.imports)]
        labor, imports, labor_in_sales, imports_in_sales = upstream(e.flows, systems)
        # The two add up to 1 but for the solver's last digit, which 1 / (1 − ρ) would magnify.
        imports = ratio(imports, labor + imports)
        return Content(1 - imports, imports, labor_in_sales, imports_in_sales)

    @property
    def household_weight(self) -> Floats:
        return self.economy.household_sales / self.economy.spending

    @property
    def total_import_share(self) -> Floats:
        return self.content.imports_in_cost

    def pass_through(self, import_price: float | Floats) -> Floats:
        if np.ndim(import_price) == 0:
            return self.total_import_share * import_price
        return upstream(self.economy.flows, [(self.economy.imports * import_price, self.economy.cost)])[0]

    def responder(self, shock: Shock, elasticities: Elasticities) -> Callable[[float], Response]:
        e, content, rho, sigma = self.economy, self.content, elasticities.rho, elasticities.sigma
        foreign_term, imports_in_sales = self._foreign_content(shock.import_price ** (1 - rho))
        log_foreign = self.pass_through(np.log(shock.import_price)) if elasticities.cobb_douglas else 0.0

        def respond(wage: float) -> Response:
            cost_term = content.labor_in_cost * wage ** (1 - rho) + foreign_term  # Equation (11).
            if elasticities.cobb_douglas:
                cost = np.exp(content.labor_in_cost * np.log(wage) + log_foreign)
            else:
                cost = cost_term ** (1 / (1 - rho))
            appeal = cost ** (1 - sigma)
            basket = self.household_weight * appeal
            exports = shock.exports(e, appeal, sigma)
            final_sales = ratio(np.stack([exports, basket / basket.sum()]), cost_term)
            return Response(
                cost=cost,
                price_index=basket.sum() ** (1 / (1 - sigma)),
                exports=exports.sum(),
                labor_demand=final_sales @ content.labor_in_sales * wage ** (1 - rho),
                import_demand=final_sales @ imports_in_sales,
                sales=lambda spending: self._sales(cost_term, final_sales[0] + spending * final_sales[1]),
            )

        return respond

    def linear_sales(self, cost: Floats, exports: Floats, spending: float, elasticities: Elasticities) -> Floats:
        e = self.economy
        cost_term = (1 - elasticities.rho) * cost
        household = (1 - elasticities.sigma) * (cost - self.household_weight @ cost) + spending
        final_sales = e.exports * (exports - cost_term) + e.household_sales * (household - cost_term)
        return cost_term + downstream(e.flows, final_sales, e.sales)

    def _foreign_content(self, price_term: float | Floats) -> tuple[Floats, Floats]:
        """Imports in cost (A.2's t_Fj) and in sales, each importer's weighted by its p̂^(1−ρ)."""
        if np.ndim(price_term) == 0:
            return price_term * self.content.imports_in_cost, price_term * self.content.imports_in_sales
        e = self.economy
        in_cost, in_sales = upstream(e.flows, [(e.imports * price_term, total) for total in (e.cost, e.sales)])
        return in_cost, in_sales

    def _sales(self, cost_term: Floats, final_sales: Floats) -> Floats:
        """x̂ = g z, where z solves the baseline's system for final sales over g."""
        e = self.economy
        scale = final_sales.sum() / (e.spending + e.exports.sum())  # Keeps z near 1 after a large shock.
        # Before the shock z is 1, and solving for its change takes fewer sweeps.
        change = downstream(e.flows, final_sales / scale - e.household_sales - e.exports, e.sales)
        return cost_term * scale * (1 + change)

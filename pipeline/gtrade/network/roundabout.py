"""Roundabout economies (A.7.2, A.7.3, A.8.2 and A.8.3), in which firms buy a bundle of everyone's output.

Within a sector the bundle is CES with elasticity σ, and across sectors it is Cobb-Douglas.
The simple roundabout economy is the case of one sector.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import root

from gtrade.errors import ConvergenceError, InputError
from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities, Response, Shock
from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.report.notebook import Brief

MAX_SECTORS = 2000
TOLERANCE = 1e-10


@dataclass(frozen=True)
class Prices:
    """Firms' costs at given prices of the sectors' goods, and the prices that those costs imply."""

    cost: Floats
    """ĉ. (firms,)"""
    cost_term: Floats
    """ĉ^(1−ρ). (firms,)"""
    bundle_term: Floats
    """The change in the price of each firm's domestic inputs, to the power 1 − ρ. (firms,)"""
    market_share: Floats
    """The new s_iv. (firms,)"""
    log_price: Floats
    """ln P̂_v. (sectors,)"""


@dataclass(frozen=True)
class Roundabout(Brief):
    """The economy as seen without its firm-to-firm links. The public methods are those of `hats.Model`."""

    economy: Economy
    sector: Ints
    recipe: Floats
    """γ_vu, the share of sector v in the domestic purchases of sector u. (sectors, sectors)"""
    taste: Floats
    """γ_vH, the share of sector v in household spending. (sectors,)"""

    @classmethod
    def simple(cls, economy: Economy) -> "Roundabout":
        return cls(economy, np.zeros(len(economy), int), np.ones((1, 1)), np.ones(1))

    @classmethod
    def sectoral(cls, economy: Economy) -> "Roundabout":
        sector, count = economy.sector, int(economy.sector.max()) + 1
        if count > MAX_SECTORS:
            raise InputError(f"There are {count:,} sectors, and the sectoral model takes {MAX_SECTORS:,}. Merge some.")
        member = sparse.csc_array((np.ones(len(sector)), (sector, np.arange(len(sector)))))
        between = (member @ economy.flows @ member.T).toarray()
        taste = sum_by(sector, economy.household_sales, count) / economy.spending
        return cls(economy, sector, ratio(between, between.sum(axis=0)), taste)

    @cached_property
    def market_share(self) -> Floats:
        """s_iv, each firm's share of its sector's domestic sales."""
        return ratio(self.economy.domestic_sales, self._by_sector(self.economy.domestic_sales)[self.sector])

    @cached_property
    def household_weight(self) -> Floats:
        return self.taste[self.sector] * self.market_share

    @cached_property
    def total_import_share(self) -> Floats:
        return self.pass_through(1.0)

    def pass_through(self, import_price: float | Floats) -> Floats:
        e = self.economy
        direct, domestic_share = e.imports * import_price / e.cost, e.purchases / e.cost
        feedback = self._feedback(self.market_share * domestic_share)
        by_sector = np.linalg.solve(feedback.T, self._by_sector(self.market_share * direct))
        return direct + domestic_share * (by_sector @ self.recipe)[self.sector]

    def responder(self, shock: Shock, elasticities: Elasticities) -> Callable[[float], Response]:
        e, rho, sigma = self.economy, elasticities.rho, elasticities.sigma

        def respond(wage: float) -> Response:
            prices = self._solve_prices(wage, shock, elasticities)
            exports = shock.exports(e, prices.cost ** (1 - sigma), sigma)
            per_sale = ratio(1 / e.sales, prices.cost_term)
            bought = e.purchases * prices.bundle_term * per_sale
            for_exports = self._sales(prices.market_share, bought, exports, np.zeros_like(self.taste))
            for_households = self._sales(prices.market_share, bought, np.zeros(len(e)), self.taste)
            sales = np.stack([for_exports, for_households])
            return Response(
                cost=prices.cost,
                price_index=float(np.exp(self.taste @ prices.log_price)),
                exports=exports.sum(),
                labor_demand=sales @ (e.labor_cost * wage ** (1 - rho) * per_sale),
                import_demand=sales @ (e.imports * shock.import_price ** (1 - rho) * per_sale),
                sales=lambda spending: (for_exports + spending * for_households) / e.sales,
            )

        return respond

    def linear_sales(self, cost: Floats, exports: Floats, spending: float, elasticities: Elasticities) -> Floats:
        e = self.economy
        price = self._by_sector(self.market_share * cost)
        market_share = (1 - elasticities.sigma) * (cost - price[self.sector])
        domestic_share = (1 - elasticities.rho) * ((price @ self.recipe)[self.sector] - cost)
        own = e.exports * exports + e.domestic_sales * market_share
        demand = self.taste * e.spending * spending + self.recipe @ self._by_sector(e.purchases * domestic_share)
        return self._sales(self.market_share, e.purchases / e.sales, own, demand) / e.sales

    def _solve_prices(self, wage: float, shock: Shock, elasticities: Elasticities) -> Prices:
        """Step 1: the sector prices that reproduce themselves."""
        domestic_share = self.economy.purchases / self.economy.cost
        trials: list[Prices] = []

        def gap(log_price: Floats) -> Floats:
            trials[:] = [self._prices(log_price, wage, shock, elasticities)]
            return log_price - trials[0].log_price

        def slopes(log_price: Floats) -> Floats:
            at = self._prices(log_price, wage, shock, elasticities)
            return self._feedback(at.market_share * domestic_share * ratio(at.bundle_term, at.cost_term)).T

        # Solving for 1 + ln(P̂/ŵ) makes the solver's relative tolerance an absolute one.
        shift = np.log(wage) - 1
        found = root(lambda x: gap(x + shift), np.ones(len(self.taste)), jac=lambda x: slopes(x + shift), tol=1e-12)
        if not np.abs(gap(found.x + shift)).max() < TOLERANCE:
            raise ConvergenceError("The roundabout economy's prices have no fixed point. Try a smaller shock.")
        return trials[0]

    def _prices(self, log_price: Floats, wage: float, shock: Shock, elasticities: Elasticities) -> Prices:
        e, rho, sigma = self.economy, elasticities.rho, elasticities.sigma
        log_bundle = log_price @ self.recipe
        bundle_term = np.exp((1 - rho) * log_bundle)[self.sector]
        primary = e.labor_cost * wage ** (1 - rho) + e.imports * shock.import_price ** (1 - rho)
        cost_term = (e.purchases * bundle_term + primary) / e.cost
        if elasticities.cobb_douglas:
            primary = e.labor_cost * np.log(wage) + e.imports * np.log(shock.import_price)
            cost = np.exp((e.purchases * log_bundle[self.sector] + primary) / e.cost)
        else:
            cost = cost_term ** (1 / (1 - rho))
        appeal = self.market_share * cost ** (1 - sigma)
        index = self._by_sector(appeal)
        # A sector that only exports has no domestic price, and no weight in anyone's bundle.
        implied = np.log(np.where(index > 0, index, 1.0)) / (1 - sigma)
        return Prices(cost, cost_term, bundle_term, ratio(appeal, index[self.sector]), implied)

    def _sales(self, market_share: Floats, bought: Floats, own: Floats, demand: Floats) -> Floats:
        """Step 3: each firm's `own` sales plus its share of its sector's domestic market.

        That market is outside `demand` plus firms' inputs, of which `bought` go into a unit of sales.
        """
        first_round = demand + self.recipe @ self._by_sector(bought * own)
        market = np.linalg.solve(self._feedback(bought * market_share), first_round)
        return own + market_share * market[self.sector]

    def _feedback(self, input_share: Floats) -> Floats:
        """I − γ diag(Σ input_share), the sectors' Leontief matrix."""
        return np.eye(len(self.taste)) - self.recipe * self._by_sector(input_share)

    def _by_sector(self, values: Floats) -> Floats:
        return sum_by(self.sector, values, len(self.taste))

"""The world economy of sections 3 and 4: its primitives, and all that follows from wages, Υ and F.

Bilateral arrays are (destination n, origin i), as in the paper. Countries are the first axis of every other array.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.matching.parameters import Technology
from gtrade.matching.sellers import HIGHEST, LOWEST, STEP, Sellers
from gtrade.matching.suppliers import suppliers_per_buyer
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Brief, Result
from gtrade.report.tables import Table


@dataclass(frozen=True)
class Households:
    """Sections 3.2 and 3.5. Households buy services from labour of type 0, and goods from local firms."""

    service_share: float = 0.6
    """β̃_0."""
    task_ease: tuple[float, ...] = (1.0,)
    """λ̃_k of each task that needs goods."""
    subtasks: tuple[int, ...] = (1,)
    """m̃_k of each of those tasks."""
    local_ease: float = 1.0
    """λ̃_nn."""

    def __post_init__(self) -> None:
        if not 0 <= self.service_share < 1:
            raise InputError(f"service_share is {self.service_share:g}. Keep it in [0, 1).")
        if len(self.task_ease) != len(self.subtasks) or not min(*self.task_ease, *self.subtasks, self.local_ease) > 0:
            raise InputError("Give each of the households' tasks a positive ease and a positive number of subtasks.")


@dataclass(frozen=True)
class Economy(Brief):
    """The primitives."""

    countries: tuple[str, ...]
    technology: Technology
    households: Households
    productivity: Floats
    """T. (countries,)"""
    labor: Floats
    """L. (countries, types)"""
    iceberg: Floats
    """d, infinite where goods cannot go. (destinations, origins)"""
    ease: Floats
    """λ, the ease of matching. (destinations, origins)"""

    def __post_init__(self) -> None:
        size, types = len(self.countries), self.technology.labor_types
        shapes = [array.shape for array in (self.productivity, self.labor, self.iceberg, self.ease)]
        if shapes != [(size,), (size, types), (size, size), (size, size)]:
            raise InputError(
                f"The economy's arrays have shapes {shapes}, for {size} countries and {types} labour types."
            )
        if not (self.productivity.min() > 0 and self.labor.min() > 0):
            raise InputError("Every country needs a positive productivity, and workers of every type.")
        if not (self.iceberg.min() >= 1 and np.all(np.diag(self.iceberg) == 1)):
            raise InputError("Iceberg costs must be 1 at home and at least 1 abroad.")
        if not (self.ease.min() >= 0 and np.diag(self.ease).min() > 0):
            raise InputError("The ease of matching must be positive at home and never negative.")

    @cached_property
    def delivery(self) -> Floats:
        """d^(−θ). (destinations, origins)"""
        return self.iceberg**-self.technology.theta


@dataclass(frozen=True)
class State(Result):
    """An economy at given wages, presence of sellers and measure of firms, whether or not these are in equilibrium."""

    economy: Economy
    wage: Floats
    """w. (countries, types)"""
    seller_presence: Floats
    """Υ. (countries,)"""
    firms: Floats
    """F. (countries,)"""

    @cached_property
    def buyer_presence(self) -> Floats:
        """B = Σ λ_k m̄_k F. (countries,)"""
        technology = self.economy.technology
        return self.firms * (technology.task_ease @ technology.mean_subtasks)

    @cached_property
    def quotes(self) -> Floats:
        """ν of (12). (countries, tasks)"""
        technology = self.economy.technology
        gamma = technology.gamma
        common = self.buyer_presence**-technology.phi * self.seller_presence ** (1 - gamma) / (1 - gamma)
        return np.outer(common, technology.task_ease)

    @cached_property
    def options(self) -> Floats:
        """Φ of (14). (countries, tasks)"""
        technology = self.economy.technology
        return self.quotes + self.wage[:, technology.task_labor] ** (-technology.theta * (1 - technology.gamma))

    @cached_property
    def producers(self) -> Floats:
        """T Ξ of (6) and (15): the potential producers with a cost below 1. (countries,)"""
        technology = self.economy.technology
        efficiency = np.prod(self.options ** (technology.task_share / (1 - technology.gamma)), axis=1)
        return self.economy.productivity * technology.cost_constant * efficiency

    @cached_property
    def offers(self) -> Floats:
        """λ d^(−θ) T Ξ, whose rows sum to Υ when (17) holds. (destinations, origins)"""
        return self.economy.ease * self.economy.delivery * self.producers

    @cached_property
    def trade_share(self) -> Floats:
        """π of (21). (destinations, origins)"""
        return self.offers / self.offers.sum(axis=1, keepdims=True)

    @cached_property
    def outsourcing(self) -> Floats:
        """ν/Φ, the chance that a subtask is bought. (countries, tasks)"""
        return self.quotes / self.options

    @cached_property
    def labor_share(self) -> Floats:
        """α^l of section 4.1. Its sum α^L includes type 0, or Walras' law would fail. (countries, types)"""
        technology = self.economy.technology
        uses = np.eye(technology.labor_types)[technology.task_labor]
        return (technology.task_share * (1 - self.outsourcing)) @ uses

    @cached_property
    def income(self) -> Floats:
        """X^C of (22). (countries,)"""
        return np.sum(self.wage * self.economy.labor, axis=1)

    @cached_property
    def output(self) -> Floats:
        """Y^M, which solves (23). (countries,)"""
        final = (1 - self.economy.households.service_share) * self.income
        return np.linalg.solve(np.eye(len(final)) - self._input_share.T, final).astype(float)

    @cached_property
    def trade(self) -> Floats:
        """Purchases of intermediates. (destinations, origins)"""
        return self._input_share * self.output[:, None]

    @cached_property
    def labor_demand(self) -> Floats:
        """The right sides of (24) and (25). (countries, types)"""
        demand = self.labor_share * self.output[:, None]
        demand[:, 0] += self.economy.households.service_share * self.income
        return demand

    @property
    def real_wage(self) -> Floats:
        """Wages over section 3.5's consumer prices, up to a constant that no shock moves. (countries, types)"""
        technology, services = self.economy.technology, self.economy.households.service_share
        goods_price = self._household_quotes ** (-1 / (technology.theta * (1 - technology.gamma)))
        return self.wage / (self.wage[:, 0] ** services * goods_price ** (1 - services))[:, None]

    @property
    def relationships(self) -> Floats:
        """R of (28). (destinations, origins)"""
        return self.trade_share * (self.firms * (self.outsourcing @ self.economy.technology.mean_subtasks))[:, None]

    def suppliers_per_buyer(self, origin: int) -> Floats:
        """(35): suppliers from `origin` per firm that has any. (destinations,)"""
        technology = self.economy.technology
        chance = self.trade_share[:, [origin]] * self.outsourcing
        return suppliers_per_buyer(chance, technology.subtasks, technology.kind_share)

    def sellers(self, origin: int, step: float = STEP) -> Sellers:
        """The potential sellers of one country. Their markets are each destination's firms, then local households."""
        economy, technology, households = self.economy, self.economy.technology, self.economy.households
        gamma = technology.gamma
        served = np.flatnonzero(self.offers[:, origin])
        bought = technology.task_ease > 0
        able = economy.delivery[served, origin, None] * self.producers[origin]

        # By (19) and (28), a task adds R_k C y^(−γ) (1 − γ) exp(−C y^(1 − γ)) to η, where C = Φ_k (d^(−θ) T Ξ)^(γ − 1).
        decay = self.options[served][:, bought] * able ** (gamma - 1)
        share = self.offers[served, origin] / self.seller_presence[served]
        sales = (share * self.firms[served])[:, None] * (self.outsourcing * technology.mean_subtasks)[served][:, bought]
        local_quotes = self._household_quotes[origin] * np.array(households.task_ease)
        local_decay = local_quotes * self.producers[origin] ** (gamma - 1)
        local_sales = economy.labor[origin].sum() * np.array(households.subtasks)

        log_decay = np.log(np.append(decay, local_decay))
        first, last = (LOWEST - log_decay.max()) / step, (HIGHEST - log_decay.min()) / step
        index = np.exp(step * np.arange(math.floor(first), math.ceil(last)))  # y^(1 − γ)
        rank = index ** (1 / (1 - gamma))
        intensity = np.zeros((len(economy.countries) + 1, len(index)))
        intensity[served] = np.einsum("nk,nky->ny", sales * decay, np.exp(-decay[:, :, None] * index))
        intensity[-1] = (local_sales * local_decay) @ np.exp(-np.outer(local_decay, index))
        return Sellers(intensity * ((1 - gamma) * index / rank), rank * step / (1 - gamma))

    def active_firms(self) -> Floats:
        """The right side of (20). (countries,)"""
        return np.array([self.sellers(origin).anywhere() for origin in range(len(self.firms))])

    def by_country(self) -> pd.DataFrame:
        """Each country's share of world income, imports' share of inputs and labour's share of costs, in percent."""
        shares = {
            "income_share": self.income / self.income.sum(),
            "import_share": 1 - np.diag(self.trade_share),
            "labor_share": self.labor_share.sum(axis=1),
        }
        return 100 * pd.DataFrame(shares, pd.Index(self.economy.countries, name="country"))

    def overview(self) -> Table:
        shown = self.by_country().nlargest(10, "income_share").reset_index()
        headings = ["Country", "% of world income", "Imports, % of inputs", "Labour, % of costs"]
        return Table(f"The largest of {len(self.firms)} countries", shown.set_axis(headings, axis=1), digits=1)

    def charts(self) -> list[Chart]:
        shares = self.by_country()["import_share"].sort_values(ascending=False)
        return [Chart("Imported inputs", shares, unit="% of all inputs")]

    @cached_property
    def _input_share(self) -> Floats:
        return self.trade_share * (self.outsourcing @ self.economy.technology.task_share)[:, None]

    @cached_property
    def _household_quotes(self) -> Floats:
        """ν̃/λ̃_k of section 3.5. (countries,)"""
        technology, households = self.economy.technology, self.economy.households
        presence = self.economy.labor.sum(axis=1) * np.dot(households.task_ease, households.subtasks)
        sellers = households.local_ease * self.producers
        return presence**-technology.phi * sellers ** (1 - technology.gamma) / (1 - technology.gamma)

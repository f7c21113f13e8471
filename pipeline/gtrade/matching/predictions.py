"""The model's counterpart of each of section 2's facts: Appendix C's three modules, put together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gtrade.matching.facts import BINS, COUNT_BINS, LABOR_BINS, PERCENTS, Facts
from gtrade.matching.labor_shares import labor_share_below
from gtrade.matching.markets import COST_INDEX, Markets, reach_per_ease, smooth_percentiles
from gtrade.matching.parameters import Parameters
from gtrade.matching.sellers import Sellers
from gtrade.matching.subtasks import spending_share
from gtrade.matching.suppliers import supplier_shares, suppliers_per_buyer
from gtrade.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Conditions:
    """What section 6 takes from the data, and so fits exactly."""

    destinations: Sequence[str]
    market_share: Floats
    """π. (markets,)"""
    intermediate_share: Floats
    """β^M. (markets,)"""
    relationships: Floats
    """R. (markets,)"""
    hub: int
    home_intermediate_share: float = np.nan
    most_buyers: int = int(COUNT_BINS[-1])
    """How far the distribution of buyers is computed."""
    selection: bool = False

    @classmethod
    def of(cls, facts: Facts, destinations: Sequence[str], selection: bool = False) -> "Conditions":
        """The conditions in some of the facts' destinations, the hub among them."""
        names, intermediates = list(destinations), 1 - facts.destinations["value_added_share"]
        return cls(
            names,
            facts.destinations["market_share"][names].to_numpy(),
            intermediates[names].to_numpy(),
            facts.by_destination("relationships")[names].to_numpy(),
            names.index(facts.hub),
            intermediates.get(facts.home, np.nan),
            selection=selection,
        )

    def reach_per_ease(self, parameters: Parameters) -> Floats:
        """a/λ, at the buyers' presence B that (36) infers. (markets,)"""
        outsourcing = parameters.outsourcing(self.intermediate_share)
        presence = self.relationships / (self.market_share * outsourcing)
        return reach_per_ease(parameters.gamma, parameters.phi, presence, outsourcing)


@dataclass(frozen=True)
class Prediction:
    """The model at some parameters. Each statistic is a method of its name, giving (markets,) or (markets, bins)."""

    conditions: Conditions
    parameters: Parameters
    ease: Floats
    """λ. (markets,)"""

    def exporters(self) -> Floats:
        return self._at_least[:, 0]

    def relationships(self) -> Floats:
        return self.conditions.relationships

    def buyers_per_exporter(self) -> Floats:
        return self.relationships() / self.exporters()

    def buyers_percentile(self) -> Floats:
        return smooth_percentiles(self._at_least, PERCENTS, self.parameters.gamma)

    def buyers_share(self) -> Floats:
        return _between(self._at_least[:, COUNT_BINS - 1] / self._at_least[:, :1])

    def also_in_hub(self) -> Floats:
        return self._sellers.also_in(self.conditions.hub)

    def share_in_hub(self) -> Floats:
        return self.also_in_hub() / self.exporters()

    def buyers_in_hub(self) -> Floats:
        return self._sellers.buyers_in(self.conditions.hub)

    def sales_in_hub(self) -> Floats:
        """Figure 8. A buyer's size is independent of its subtasks, so sales follow the subtask's share of its task."""
        subtasks, hub = np.asarray(self.parameters.subtasks), self.conditions.hub
        # A seller meets subtasks, not firms, so it meets each kind of firm in proportion to p̃(m) m.
        met = self._kind_share * subtasks
        sales = self._sellers.sales_in(hub, met @ spending_share(COST_INDEX, subtasks, self.parameters.dispersion))
        return sales / sales[hub]

    def sellers_per_buyer(self) -> Floats:
        return suppliers_per_buyer(self._chance[:, None], self._trials[:, None], self._kind_share)

    def sellers_share(self) -> Floats:
        below = np.cumsum(supplier_shares(self._chance, self._trials, self._kind_share, COUNT_BINS[-1] - 1), axis=1)
        return _between(np.column_stack([np.ones(len(below)), 1 - below[:, COUNT_BINS[1:] - 2]]))

    def labor_share(self) -> Floats:
        """At home only. (1, bins)"""
        outsourcing = self.parameters.outsourcing(np.array([self.conditions.home_intermediate_share]))[0]
        below = labor_share_below(LABOR_BINS[1:] / 100, self.parameters, outsourcing, self.conditions.selection)
        return _between(np.append(1, 1 - below)[None])

    @cached_property
    def markets(self) -> Markets:
        reach = self.ease * self.conditions.reach_per_ease(self.parameters)
        return Markets(self.parameters.gamma, reach, self.conditions.relationships)

    @cached_property
    def _at_least(self) -> Floats:
        return self.markets.with_at_least(self.conditions.most_buyers)

    @cached_property
    def _sellers(self) -> Sellers:
        return self.markets.sellers(self.conditions.hub)

    @cached_property
    def _chance(self) -> Floats:
        """p_nF of section 10.2."""
        return self.conditions.market_share * self.parameters.outsourcing(self.conditions.intermediate_share)

    @cached_property
    def _trials(self) -> Ints:
        return self.parameters.tasks * np.array(self.parameters.subtasks)

    @cached_property
    def _kind_share(self) -> Floats:
        return np.asarray(self.parameters.subtask_shares)


def counterparts(statistics: pd.DataFrame, destinations: Sequence[str]) -> Callable[[Prediction], Floats]:
    """A function that gives a prediction's value for each row of `statistics`, computing only what these need."""
    market = {name: index for index, name in enumerate(destinations)}
    plan = []
    for statistic, rows in statistics.groupby("statistic").indices.items():
        edges, chosen = BINS.get(statistic, [0]), statistics.iloc[rows]
        place = 0 if statistic == "labor_share" else chosen["destination"].map(market).to_numpy(int)
        plan.append((getattr(Prediction, statistic), rows, place * len(edges) + np.searchsorted(edges, chosen["bin"])))

    def look_up(prediction: Prediction) -> Floats:
        values = np.empty(len(statistics))
        for compute, rows, cells in plan:
            values[rows] = compute(prediction).take(cells)
        return values

    return look_up


def _between(at_least: Floats) -> Floats:
    """The share in each bin, from the share at or above each lower edge."""
    shares = at_least.copy()
    shares[:, :-1] -= at_least[:, 1:]
    return shares

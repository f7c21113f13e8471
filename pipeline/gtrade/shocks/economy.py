"""The world before a shock: everything that B.5 to B.15 take as given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.producers import Producers
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World


@dataclass(frozen=True, eq=False)
class Economy:
    """Flows between sectors, one producer in each foreign sector, and the home country's firms."""

    world: HarmonisedWorld
    producers: Producers
    elasticities: Elasticities

    @property
    def table(self) -> World:
        return self.world.table

    @property
    def home(self) -> int:
        return self.world.home

    @cached_property
    def sales(self) -> Floats:
        """X. (origin, sector, destination)"""
        return self.table.sales

    @cached_property
    def output(self) -> Floats:
        """(country, sector)"""
        return self.sales.sum(axis=2)

    @cached_property
    def producer_sales(self) -> Floats:
        return self.producers.sales(self.sales[self.home], self.home)

    @cached_property
    def spending(self) -> Floats:
        """PC. (country,)"""
        return self.table.final.sum(axis=(0, 1))

    @cached_property
    def consumption_share(self) -> Floats:
        """ϑ. (sector, country)"""
        return self.table.final.sum(axis=0) / self.spending

    @cached_property
    def final_share(self) -> Floats:
        """π^c: each origin's share of final spending on a sector. (origin, sector, destination)"""
        return ratio(self.table.final, self.table.final.sum(axis=0))

    @cached_property
    def input_share(self) -> Floats:
        """π^M as one matrix for each buying country. (destination, origin × input, buying sector)"""
        n, j = self.output.shape
        flows = self.table.intermediate.reshape(n * j, n, j).transpose(1, 0, 2)
        return np.multiply(flows, ratio(1, flows.sum(axis=1, keepdims=True)), order="C")

    @cached_property
    def domestic_mix(self) -> Floats:
        """How home's producers split domestic inputs. (input, buying sector)

        A sector that buys none in the table follows the country as a whole.
        """
        flows = self.table.intermediate[self.home, :, self.home]
        flows = np.where(flows.any(axis=0), flows, self.sales[self.home, :, self.home, None])
        return ratio(flows, flows.sum(axis=0))

    @cached_property
    def wage_bill(self) -> Floats:
        """wL. (country,)"""
        labor = (self.world.labor_share * self.output).sum(axis=1)
        labor[self.home] = self.producers.labor_share @ self.producer_sales
        return np.asarray(self.elasticities.cost_share * labor)

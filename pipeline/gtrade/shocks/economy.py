"""The world before a shock: everything that B.5 to B.15 take as given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, ratio
from gtrade.settings.shocks import Markups, Profits
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.producers import Outlets, Producers
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World


@dataclass(frozen=True, eq=False)
class Economy:
    """Flows between sectors, one producer in each foreign sector, and the home country's firms."""

    world: HarmonisedWorld
    producers: Producers
    elasticities: Elasticities
    markups: Markups = "constant"
    profits: Profits = "fixed"

    def __post_init__(self) -> None:
        sigma, rho = self.elasticities.sigma, self.elasticities.rho
        if self.markups == "flexible" and not 1 < sigma <= rho:
            raise InputError(
                f"Flexible markups need 1 < sigma <= rho, so that they are finite and rise with a firm's share. "
                f"Here sigma is {sigma:g} and rho is {rho:g}."
            )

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
    def output_unit(self) -> Floats:
        """What a change in output is measured against. (country, sector)"""
        return np.where(self.output > 0, self.output, 1)

    @cached_property
    def producer_sales(self) -> Floats:
        return self.producers.sales(self.sales[self.home], self.home)

    @cached_property
    def outlets(self) -> Outlets:
        return self.producers.outlets(self.home)

    @cached_property
    def outlet_sales(self) -> Floats:
        return self.outlets.share * self.sales[self.home].ravel()[self.outlets.market]

    @cached_property
    def market_power(self) -> Floats:
        """With flexible markups, costs over sales are cost_share × (1 − market_power × market share). (producer,)

        That is Cournot's 1/ε = (1 − s)/ρ + s/σ. A producer that stands in for unknown firms has no power.
        """
        elasticities, producers = self.elasticities, self.producers
        slope = (1 / elasticities.sigma - 1 / elasticities.rho) / elasticities.cost_share
        return slope * ratio(producers.observed_value_added > 0, producers.firms)

    @cached_property
    def producer_costs(self) -> Floats:
        if self.markups == "constant":
            return self.elasticities.cost_share * self.producer_sales
        rents = self.market_power * self.outlets.by_producer(self.outlets.share * self.outlet_sales)
        return self.elasticities.cost_share * (self.producer_sales - rents)

    @cached_property
    def producer_value_added(self) -> Floats:
        return self.producer_sales - (1 - self.producers.labor_share) * self.producer_costs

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
        labor = self.elasticities.cost_share * (self.world.labor_share * self.output).sum(axis=1)
        labor[self.home] = self.producers.labor_share @ self.producer_costs
        return np.asarray(labor)

"""The world before a shock: everything that the equilibrium conditions take as given."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, ratio, sum_by
from gtrade.settings.conventions import AFTER_CALIBRATION, Conventions, Markups, Profits
from gtrade.settings.horizons import HorizonSettings
from gtrade.shocks.base import ces
from gtrade.shocks.base.baskets import Baskets
from gtrade.shocks.base.common_baskets import CommonBaskets
from gtrade.shocks.base.currencies import Currencies
from gtrade.shocks.base.elasticities import Elasticities
from gtrade.shocks.base.nests import Nests
from gtrade.shocks.base.parameters import Parameters
from gtrade.shocks.base.producers import Outlets, Producers
from gtrade.shocks.base.records import Records
from gtrade.shocks.base.traders import Traders
from gtrade.shocks.kernels.links import Rows
from gtrade.shocks.kernels.tables import Factors, factorise
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World

SMALL_SECTOR = 1e-3
"""Of its country's output."""
LONG_RUN = HorizonSettings()
Value = TypeVar("Value")


def _of_the_base(derive: Callable[["Economy"], Value]) -> cached_property[Value]:
    """A property that no horizon or later convention changes. Economies with one base derive it once between them."""

    @wraps(derive)
    def shared(economy: "Economy") -> Value:
        if derive.__name__ not in economy._derived:
            economy._derived[derive.__name__] = derive(economy)
        return economy._derived[derive.__name__]

    return cached_property(shared)


def once_for_each(make: Callable[["Economy"], Value]) -> Callable[["Economy"], Value]:
    """Keep what a function makes of an economy for as long as that economy lives. It must not hold the economy."""
    made: WeakKeyDictionary[Economy, Value] = WeakKeyDictionary()

    @wraps(make)
    def kept(economy: "Economy") -> Value:
        return made[economy] if economy in made else made.setdefault(economy, make(economy))

    return kept


@dataclass(frozen=True, eq=False, repr=False)
class Economy:
    """Flows between sectors, one producer in each foreign sector, and the home country's firms."""

    world: HarmonisedWorld
    producers: Producers
    elasticities: Elasticities
    markups: Markups = "constant"
    profits: Profits = "fixed"
    closure: Conventions = field(default_factory=Conventions)
    """The other conventions. Its copies of the three fields above are set from them."""
    wage_weight: float | None = None
    """With fixed profits, the wages that households spend over those that producers pay. Unset in the data."""
    records: Records = field(default_factory=Records)
    horizon: HorizonSettings = LONG_RUN
    """How far it adjusts to a shock. The base is the same for every horizon."""
    parameters: Parameters = field(init=False)
    """The values in use."""
    _derived: dict[str, Any] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        asked = dict(vars(self.elasticities), markups=self.markups, profits=self.profits)
        asked["trade_elasticities"] = "common" if asked.pop("theta") is None else "sectoral"
        object.__setattr__(self, "closure", self.closure.model_copy(update=asked))
        resolved = Parameters.resolve(self.elasticities, self.markups, len(self.table.sectors), self.horizon)
        object.__setattr__(self, "parameters", resolved)
        if self.closure.deficits != "fixed" and not self.balanced:
            raise InputError(
                f"deficits={self.closure.deficits} needs profits=changing. With fixed profits, a deficit cannot be "
                "told from the rest of spending beyond wages."
            )
        self._check_horizon()
        if self.nested:
            object.__setattr__(self, "producers", self.producers.with_origins())

    def _check_horizon(self) -> None:
        """Refuse the combinations that the model does not define."""
        p, closure = self.parameters, self.closure
        if self.horizon.currency_areas is not None:
            Currencies.of(self.table, self.horizon.currency_areas)
        sticky = {
            "profits=fixed, under which budgets do not balance. Set profits=changing": not self.balanced,
            f"frisch={p.frisch:g}, since employment is then whatever firms demand. Set frisch=0": p.frisch > 0,
            "labor_markets=slack. Set labor_markets=clear": closure.labor_markets == "slack",
            "inflation_weight=1 and specific_share=0, since nothing then bounds employment. Change one of them": (
                p.inflation_weight == 1 and not p.specific_share
            ),
        }
        faults = [
            f"Sticky wages are not defined with {cause}, use the preset policy, or set adjustment.wages=flexible."
            for cause, holds in sticky.items()
            if holds and p.sticky_wages
        ]
        if self.markups == "flexible" and self.horizon.assumed["theta_scale"] != 1:
            faults.append(
                "adjustment.theta_scale is not defined with markups=flexible, since the markups of the base depend on "
                "the trade elasticity. Set theta_scale=1, or markups=constant."
            )
        if faults:
            raise InputError(*faults)

    def __repr__(self) -> str:
        (n, j), firms = self.output.shape, self.producers
        who = f"{firms.firms.sum():,} firms" if firms.observed_value_added.any() else "no firms"
        home = self.table.countries[self.home]
        return f"<Economy of {n} countries and {j} sectors, with {who} in {home}; {self.conventions.describe()}>"

    @property
    def conventions(self) -> Conventions:
        """Every choice that was asked for. `parameters` has the values that they come to."""
        return self.closure

    def describe(self) -> str:
        """The conventions, and the parameters in use, in two sentences."""
        return f"Conventions: {self.conventions.describe()}. {self.parameters.describe()}"

    def at(self, horizon: HorizonSettings) -> "Economy":
        """The same base, adjusting as this horizon says."""
        return self if horizon == self.horizon else self._sharing_base(replace(self, horizon=horizon))

    def _sharing_base(self, other: "Economy") -> "Economy":
        if other.producers is self.producers:
            object.__setattr__(other, "_derived", self._derived)
        return other

    def knowing(self, input_factors: Factors) -> "Economy":
        """This economy, spared the pass over its table that would find these."""
        self._derived["input_factors"] = input_factors
        return self

    def under(self, **changes: Any) -> "Economy":
        """The same base with other conventions, of those that need no new calibration.

        Args:
            **changes: `labor_markets`, `productivity`, `gdp_weights`, `gdp_index`, `embargo_fallback`, `profits`,
                or `deficits` between fixed and world_share. Any other may be given too, if it is as it was.
        """
        old = self.conventions
        new = old.changed(**changes)
        free = AFTER_CALIBRATION | ({"profits", "deficits"} if "zero" not in (old.deficits, new.deficits) else set())
        if fixed := [name for name in changes if name not in free and getattr(new, name) != getattr(old, name)]:
            raise InputError(f"The base depends on {' and '.join(fixed)}. Give that to `calibrate`.")
        return self if new == old else self._sharing_base(replace(self, closure=new, profits=new.profits))

    @property
    def cost_share(self) -> float:
        """k: costs over sales, at the constant markup."""
        return self.parameters.cost_share

    @property
    def balanced(self) -> bool:
        """Whether households get all of their country's income, so that deficits sum to zero."""
        return self.profits == "changing" or self.markups == "none"

    @property
    def sigma(self) -> Floats:
        return self.parameters.sigma

    @property
    def sigma_inputs(self) -> Floats:
        return self.parameters.sigma_inputs

    @property
    def rho(self) -> Floats:
        return self.parameters.rho

    @cached_property
    def nested(self) -> bool:
        """Whether the origins of an input are a nest of their own, as they must be for a firm's own tariffs."""
        firms = self.producers
        return (
            firms.tariff is not None
            or firms.extra_domestic is not None
            or bool((self.sigma_inputs != self.parameters.eta).any())
        )

    @cached_property
    def input_origins(self) -> ces.Origins:
        flat = ces.Origins(self.sigma_inputs, np.zeros(len(self.sigma), dtype=bool))
        return ces.Origins.of(self.sigma_inputs) if self.nested else flat

    @property
    def table(self) -> World:
        return self.world.table

    @property
    def home(self) -> int:
        return self.world.home

    @_of_the_base
    def sales(self) -> Floats:
        """X. (origin, sector, destination)"""
        return self.input_factors.sold + self.table.final if self.nested else self.table.sales

    @_of_the_base
    def input_factors(self) -> Factors:
        return factorise(self.table.intermediate)

    @_of_the_base
    def output(self) -> Floats:
        """(country, sector)"""
        return np.asarray(np.einsum("mjn->mj", self.sales))

    @cached_property
    def output_unit(self) -> Floats:
        """What a change in output is measured against. (country, sector)

        Where origins are close substitutes, a sector that makes next to nothing can grow a billionfold.
        """
        floor = SMALL_SECTOR * self.nested * self.output.sum(axis=1, keepdims=True)
        return np.maximum(np.where(self.output > 0, self.output, 1), floor)

    @_of_the_base
    def paid(self) -> Floats:
        """What buyers pay for X, taxes included. (origin, sector, destination)"""
        paid, firms = self.sales * self.world.duty, self.producers
        if firms.tariff is not None:
            links, usual = firms.imports, 1 + self.world.tariff[:, :, self.home].ravel()
            spent = links.share * ((1 - firms.labor_share) * self.producer_costs)[links.producer]
            above = spent * (1 - usual[links.market] / (1 + firms.tariff))
            paid[:, :, self.home] += sum_by(links.market, above, len(usual)).reshape(self.output.shape)
        return paid

    @_of_the_base
    def pooled(self) -> Bools:
        """Home's markets that customs do not see. Each producer has its home share of them. (sector, destination)"""
        firms, pooled = self.producers, self.sales[self.home] > 0
        pooled[firms.sector[firms.exports.producer], firms.exports.market] = pooled[:, self.home] = False
        return pooled

    def by_outlet_market(self, values: Floats) -> Floats:
        """Values in home's markets, with those of `pooled` ones added to the home market's. (sector, destination)"""
        folded = values.copy()
        folded[self.pooled] = 0
        folded[:, self.home] += (values - folded).sum(axis=1)
        return folded

    @_of_the_base
    def producer_sales(self) -> Floats:
        return self.producers.sales(self.by_outlet_market(self.sales[self.home]), self.home)

    @_of_the_base
    def outlets(self) -> Outlets:
        return self.producers.outlets(self.home)

    @_of_the_base
    def outlet_sales(self) -> Floats:
        return self.outlets.share * self.by_outlet_market(self.sales[self.home]).ravel()[self.outlets.market]

    @cached_property
    def market_power(self) -> Floats:
        """With flexible markups, costs over sales are cost_share × (1 − market_power × market share). (producer,)

        That is Cournot's 1/ε = (1 − s)/ρ + s/σ. A producer that stands in for unknown firms has no power.
        """
        producers, slope = self.producers, (1 / self.sigma - 1 / self.rho) / self.cost_share
        return slope[producers.sector] * ratio(producers.observed_value_added > 0, producers.firms)

    @_of_the_base
    def producer_costs(self) -> Floats:
        if self.markups != "flexible":
            return self.cost_share * self.producer_sales
        rents = self.market_power * self.outlets.by_producer(self.outlets.share * self.outlet_sales)
        return self.cost_share * (self.producer_sales - rents)

    @_of_the_base
    def producer_value_added(self) -> Floats:
        return self.producer_sales - (1 - self.producers.labor_share) * self.producer_costs

    @_of_the_base
    def final(self) -> Floats:
        """What households pay. (origin, sector, destination)"""
        return self.table.final * self.world.duty

    @_of_the_base
    def spending(self) -> Floats:
        """PC. (country,)"""
        return np.asarray(np.einsum("mjn->n", self.final))

    @_of_the_base
    def consumption_share(self) -> Floats:
        """ϑ. National accounts can leave less than nothing for final use, which counts as none. (sector, country)"""
        spent = np.maximum(self.final.sum(axis=0), 0)
        return np.asarray(spent / spent.sum(axis=0))

    @_of_the_base
    def final_share(self) -> Floats:
        """π^c: each origin's share of final spending on a sector. (origin, sector, destination)"""
        return ratio(self.final, self.final.sum(axis=0))

    @cached_property
    def input_share(self) -> Floats:
        """π^M as one matrix for each buying country. (destination, origin × input, buying sector)"""
        n, j = self.output.shape
        flows = (self.table.intermediate * self.world.duty[..., None]).reshape(n * j, n, j).transpose(1, 0, 2)
        return np.multiply(flows, ratio(1, flows.sum(axis=1, keepdims=True)), order="C")

    @_of_the_base
    def final_baskets(self) -> Baskets:
        return Baskets.of((self.final_share * self.consumption_share)[..., None])

    @_of_the_base
    def input_baskets(self) -> Baskets:
        """Those of foreign sectors."""
        abroad = np.arange(len(self.output)) != self.home
        return Baskets.of(self.table.intermediate, self.world.duty * abroad)

    @_of_the_base
    def common_final_baskets(self) -> CommonBaskets:
        return CommonBaskets.of(
            self.final if self.final.min() >= 0 else self.final.clip(min=0) * (self.consumption_share > 0)
        )

    @cached_property
    def common_input_baskets(self) -> CommonBaskets | None:
        """Those of foreign sectors, if origins are a nest and all sectors of a country have the same shares of them."""
        if not (self.nested and np.delete(self.input_factors.exact, self.home).all()):
            return None
        sold, mix, _ = self.input_factors
        paid = sold * self.world.duty
        paid[:, :, self.home] = 0
        return CommonBaskets.of(paid, mix.transpose(1, 0, 2))

    @_of_the_base
    def home_inputs(self) -> Floats:
        """What home's sectors pay for inputs in the table. (origin, input, buying sector)"""
        return np.asarray(self.table.intermediate[:, :, self.home] * self.world.duty[:, :, self.home, None])

    @_of_the_base
    def basket(self) -> Floats:
        """What home's producers buy without customs: its own goods, and all services. (origin, input, buying sector)

        A sector that buys none in the table follows the country as a whole.
        """
        if self.producers.basket is not None:
            return self.producers.basket
        flows = np.where(self.world.through_customs[..., None], 0, self.home_inputs)
        flows[self.home] += ~flows.any(axis=(0, 1)) * self.sales[self.home, :, self.home, None]
        return ratio(flows, flows.sum(axis=(0, 1)))

    @property
    def domestic_mix(self) -> Floats:
        """The part of the `basket` that is made at home. (input, buying sector)"""
        return np.asarray(self.basket[self.home])

    @_of_the_base
    def home_baskets(self) -> Baskets:
        return Baskets.of(self.basket[:, :, None])

    @_of_the_base
    def average_baskets(self) -> Baskets:
        return Baskets.of(self.home_inputs[:, :, None])

    @_of_the_base
    def nests(self) -> Nests:
        return Nests.of(self.producers, self.domestic_mix)

    @_of_the_base
    def traders(self) -> Traders:
        """With flexible markups every firm plays its own game, so all count."""
        return Traders.of(self.producers, everyone=self.markups == "flexible")

    @_of_the_base
    def nest_rows(self) -> Rows:
        """The trader of each of the `nests`."""
        return self.traders.rows(self.nests.inputs)

    @cached_property
    def currencies(self) -> Currencies:
        return Currencies.of(self.table, self.horizon.currency_areas)

    @_of_the_base
    def producer_wages(self) -> Floats:
        """What each of home's producers pays its factors. (producer,)"""
        return self.producers.labor_share * self.producer_costs

    @_of_the_base
    def factor_payments(self) -> Floats:
        """V: value added without profits. (country, sector)"""
        paid = self.cost_share * self.world.labor_share * self.output
        paid[self.home] = self.producers.by_sector(self.producer_wages)
        return np.asarray(paid)

    @_of_the_base
    def sector_costs(self) -> Floats:
        """Those of home's producers. (sector,)"""
        return self.producers.by_sector(self.producer_costs)

    @_of_the_base
    def wage_bill(self) -> Floats:
        """wL, and the income of any specific factor. (country,)"""
        labor = self.cost_share * (self.world.labor_share * self.output).sum(axis=1)
        labor[self.home] = self.producers.labor_share @ self.producer_costs
        return np.asarray(labor)

    @cached_property
    def wage_income(self) -> Floats:
        """W: the wages in households' spending. (country,)"""
        if self.balanced:
            return self.wage_bill
        in_data = (self.closure.wage_share or self.cost_share) / self.cost_share
        return (self.wage_weight or in_data) * self.wage_bill

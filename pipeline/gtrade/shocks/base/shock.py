"""Shocks, as log changes."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np

from gtrade.errors import InputError, suggest
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.plausibility.sizes import check_size
from gtrade.report.notebook import Brief
from gtrade.settings.sizes import parse_size
from gtrade.shocks.base.economy import Economy


@dataclass(frozen=True, eq=False)
class _Scalable(Brief):
    def __mul__(self, fraction: float) -> Self:
        parts: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        parts.pop("coalition", None)
        quotas = parts.pop("quotas", None)
        scaled = {name: part * fraction for name, part in parts.items() if part is not None}
        return replace(self, **scaled | ({"quotas": tuple(quota * fraction for quota in quotas)} if quotas else {}))


@dataclass(frozen=True, eq=False)
class Quota(Brief):
    """A limit on the sum of some flows, at base producer prices. One ad valorem wedge on them all enforces it."""

    name: str
    share: Floats
    """The part of each flow that it covers, from 0 to 1. (origin, sector, destination)"""
    size: float
    """The flows may be at most 1 + size times their base."""
    rent: Literal["origin", "destination"] = "origin"
    """Who gets the wedge: as an export tax, or as a tariff."""

    def __mul__(self, fraction: float) -> "Quota":
        return replace(self, size=(1 + self.size) ** fraction - 1)


@dataclass(frozen=True, eq=False)
class FirmShock(_Scalable):
    """What happens to single producers of home, in each of the economy's `outlets`."""

    price: Floats
    """ln τ̂ − ln â."""
    taste: Floats
    """ln ξ̂/(ρ − 1)."""
    exit: Floats
    """1 where the producer leaves the market. A fraction is a stage on the way."""

    @staticmethod
    def none(economy: Economy) -> "FirmShock":
        return FirmShock(*np.zeros((3, len(economy.outlets.share))))

    def appeal(self, rho: float | Floats) -> Floats:
        """The factor on each outlet's base share in B.7 and B.11."""
        return np.asarray(np.exp((1 - rho) * (self.price - self.taste)) * (1 - self.exit))


@dataclass(frozen=True, eq=False)
class LinkShock(_Scalable):
    """How the tariff on a firm's own products changes, beyond its sector's. One value for each of its links."""

    price: Floats
    """ln κ̂ of the link, less the sector's."""
    tariff: Floats
    """The change in the link's ln(1 + t), less the sector's."""


@dataclass(frozen=True, eq=False)
class Shock(_Scalable):
    """What changes. `shock * 0.5` is half of it, in logs."""

    productivity: Floats
    """ln â. (country, sector)"""
    taste: Floats
    """ln ξ̂/(ρ − 1): the price cut that would raise demand as much. (origin, sector, destination)"""
    trade_cost: Floats
    """ln τ̂. (origin, sector, destination)"""
    firms: FirmShock | None = None
    tariff: Floats | None = None
    """The change in ln(1 + t). (origin, sector, destination), as are the next three."""
    dispersion: Floats | None = None
    """What unequal tariffs on a sector's products add to its log price, beyond their mean. It raises no revenue."""
    export_tax: Floats | None = None
    """The change in ln(1 + e)."""
    embargo: Floats | None = None
    """1 where trade stops. A fraction stops that share of the flow's products, and takes as much off its weight."""
    imports: LinkShock | None = None
    exports: LinkShock | None = None
    coalition: Bools | None = None
    """The countries whose transfers give them all one change in welfare. (country,)"""
    quotas: tuple[Quota, ...] | None = None
    export_dispersion: Floats | None = None
    """The part of `dispersion` that export taxes cause, and that is thus in the price at the border."""

    @staticmethod
    def none(economy: Economy) -> "Shock":
        return Shock(np.zeros(economy.output.shape), np.zeros(economy.sales.shape), np.zeros(economy.sales.shape))

    def check_fits(self, economy: Economy) -> None:
        if self.taste.shape != economy.sales.shape:
            raise InputError(
                "This shock was made for an economy with other countries or sectors. Make it for this one."
            )

    @property
    def is_none(self) -> bool:
        parts = (getattr(self, field.name) for field in fields(self) if field.name != "coalition")
        return not any(np.any(part) for part in parts)

    @property
    def tax(self) -> Floats:
        """T1: what taxes add to buyers' log prices: ln κ̂ − ln τ̂. (origin, sector, destination)"""
        parts = (part for part in (self.tariff, self.export_tax, self.dispersion) if part is not None)
        return sum(parts, np.zeros(self.taste.shape))

    def barrier(self, sigma: Floats) -> Floats:
        """T17: the log trade cost that takes as much off a flow's weight as the embargo does, given σ by sector."""
        if self.embargo is None:
            return np.zeros(self.taste.shape)
        with np.errstate(divide="ignore"):
            return ratio(-np.log1p(-self.embargo), (sigma - 1).clip(min=0)[:, None])


def log_productivity(economy: Economy, size: float) -> float:
    """ln â for a shock of this size, which by the economy's conventions raises output or cuts costs by as much."""
    if economy.closure.productivity == "output":
        return float(np.log1p(size))
    if size >= 1:
        raise InputError(f"With productivity=cost, a size of {size:g} cuts costs by 100% or more. It must be below 1.")
    return float(-np.log1p(-size))


def named_shock(economy: Economy, name: str, size: float | str = 0.1) -> Shock:
    """One of the paper's shocks.

    Args:
        economy: From `calibrate`.
        name: `world-tfp` (productivity abroad), `world-demand` (foreign taste for home's goods) or `tfp:COUNTRY`.
        size: 0.1 or "10%".

    Returns:
        The shock, for `solve` or `counterfactual`.
    """
    in_percent, size = "%" in str(size), parse_size(size)
    if size <= -1:
        raise InputError(f"The shock's size is {size}. It must exceed -1: write 0.1 for 10% and -0.3 for -30%.")
    check_size(0 if in_percent else size, "The shock's size")
    shock, abroad = Shock.none(economy), np.arange(len(economy.table.countries)) != economy.home
    if name == "world-tfp":
        shock.productivity[abroad] = log_productivity(economy, size)
    elif name == "world-demand":
        shock.taste[economy.home][:, abroad] = np.log1p(size)
    elif str(name).startswith("tfp:"):
        shock.productivity[economy.table.country_index(name.removeprefix("tfp:"))] = log_productivity(economy, size)
    else:
        raise InputError(f"There is no shock {name!r}. {suggest(str(name), ['world-tfp', 'world-demand', 'tfp:DEU'])}")
    return shock

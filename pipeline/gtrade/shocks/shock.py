"""Shocks, as log changes."""

from dataclasses import dataclass

import numpy as np

from gtrade.errors import InputError, suggest
from gtrade.numerics.arrays import Floats
from gtrade.shocks.economy import Economy


@dataclass(frozen=True, eq=False)
class FirmShock:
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

    def appeal(self, rho: float) -> Floats:
        """The factor on each outlet's base share in B.7 and B.11."""
        return np.asarray(np.exp((1 - rho) * (self.price - self.taste)) * (1 - self.exit))

    def __mul__(self, fraction: float) -> "FirmShock":
        return FirmShock(self.price * fraction, self.taste * fraction, self.exit * fraction)


@dataclass(frozen=True, eq=False)
class Shock:
    """What changes. `shock * 0.5` is half of it, in logs."""

    productivity: Floats
    """ln â. (country, sector)"""
    taste: Floats
    """ln ξ̂/(ρ − 1): the price cut that would raise demand as much. (origin, sector, destination)"""
    trade_cost: Floats
    """ln τ̂. (origin, sector, destination)"""
    firms: FirmShock | None = None

    @staticmethod
    def none(economy: Economy) -> "Shock":
        return Shock(np.zeros(economy.output.shape), np.zeros(economy.sales.shape), np.zeros(economy.sales.shape))

    @property
    def is_none(self) -> bool:
        return not (self.productivity.any() or self.taste.any() or self.trade_cost.any() or self.firms)

    def __mul__(self, fraction: float) -> "Shock":
        firms = self.firms and self.firms * fraction
        return Shock(self.productivity * fraction, self.taste * fraction, self.trade_cost * fraction, firms)


def named_shock(economy: Economy, name: str, size: float = 0.1) -> Shock:
    """`world-tfp`, `world-demand` or `tfp:COUNTRY`, where a `size` of 0.1 is 10%."""
    if not -1 < size < np.inf:
        raise InputError(f"The shock's size is {size}. It must exceed -1: write 0.1 for 10% and -0.3 for -30%.")
    shock, change = Shock.none(economy), np.log1p(size)
    abroad = np.arange(len(economy.table.countries)) != economy.home
    if name == "world-tfp":
        shock.productivity[abroad] = change
    elif name == "world-demand":
        shock.taste[economy.home][:, abroad] = change
    elif name.startswith("tfp:"):
        shock.productivity[economy.table.country_index(name.removeprefix("tfp:"))] = change
    else:
        raise InputError(f"There is no shock {name!r}. {suggest(name, ['world-tfp', 'world-demand', 'tfp:DEU'])}")
    return shock

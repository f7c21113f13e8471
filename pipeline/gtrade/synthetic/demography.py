"""Entry and exit, for any synthetic panel.

The economy has a fixed number of places, each with its own sector and typical size. A firm holds a place until it
exits, and some years later a new firm takes it. So the cross-section looks the same in every year.
"""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints

MOST_EXIT = 0.5


@dataclass(frozen=True, eq=False)
class Demography:
    """Who holds each place in each year. Arrays are (years, places)."""

    active: Bools
    """Whether the place is held."""

    @property
    def entering(self) -> Bools:
        """Whether this is the holder's first year in the panel."""
        return np.concatenate([self.active[:1], self.active[1:] & ~self.active[:-1]])

    @property
    def firm(self) -> Ints:
        """The holder's number, counted from 1 in order of entry; 0 where the place is empty."""
        entering = self.entering
        numbers = np.cumsum(entering, dtype=np.int32).reshape(entering.shape) * entering
        return np.maximum.accumulate(numbers, axis=0) * self.active


def exit_rates(size: Floats, mean: float, elasticity: float = 0.3) -> Floats:
    """Yearly chances of exit that fall with size, by this elasticity, and average `mean` before a cap at one half."""
    frailty = size**-elasticity
    return np.minimum(mean * frailty / frailty.mean(), MOST_EXIT)


def draw_demography(exit_rate: Floats, years: int, rng: np.random.Generator, refill_rate: float = 0.5) -> Demography:
    """Each year a holder leaves with its place's `exit_rate`, and an empty place is taken with `refill_rate`.

    The first year is drawn from the steady state, so entry and exit balance from the start.
    """
    active = np.empty((years, len(exit_rate)), dtype=bool)
    active[0] = rng.random(len(exit_rate)) < refill_rate / (refill_rate + exit_rate)
    for year in range(1, years):
        active[year] = rng.random(len(exit_rate)) < np.where(active[year - 1], 1 - exit_rate, refill_rate)
    return Demography(active)

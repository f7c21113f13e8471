"""Firms' productivities, as step 3 of section 4.2 draws them.

A firm's `rank` U is a running sum of unit exponentials, and its productivity is φ = (U/T)^(−1/θ). Ranks therefore
come sorted, and depend on no parameter.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from gtrade.advantage.elementary import accumulate, log_in_place
from gtrade.numerics.arrays import Floats, Ints

MATCH_STREAM, FIRM_STREAM, SHOCK_STREAM, SAMPLE_STREAM = 51, 52, 53, 55
LOGNORMAL_FIRMS = 100_000
"""Potential entrants of each country and sector with log-normal productivity: the paper's two pools together."""
NO_FIRM = 60.0
"""A log rank too poor ever to enter."""


def stream(*key: int) -> np.random.Generator:
    # NumPy makes these same words of a tuple, but takes longer over it than over drawing a small sector.
    return np.random.Generator(np.random.SFC64(np.array(key, np.uint32) if max(key, default=0) < 2**32 else key))


class Firms(Protocol):
    """A source of potential entrants."""

    def log_ranks(self, sizes: Ints) -> Sequence[Floats]:
        """Rising log U of the best `sizes` (origins, sectors) firms, one array for each, home's sectors first."""


class ParetoFirms:
    """An endless list for each origin and sector. Each has its own stream, so asking for more changes no firm."""

    def __init__(self, seed: int, draw: int = 0) -> None:
        self._key = seed, FIRM_STREAM, draw
        self._drawn: list[Floats] = []
        self._ends: dict[int, tuple[np.random.Generator, float]] = {}

    def log_ranks(self, sizes: Ints) -> list[Floats]:
        self._drawn += [np.empty(0)] * (sizes.size - len(self._drawn))
        held = np.array([len(drawn) for drawn in self._drawn[: sizes.size]])
        if (sizes.ravel() > held).any():
            self._lengthen(np.maximum(sizes.ravel(), held))
        return [drawn[:size] for drawn, size in zip(self._drawn, sizes.ravel().tolist(), strict=False)]

    def _lengthen(self, sizes: Ints) -> None:
        # The system supplies one large array far faster than many small ones.
        store, start = np.empty(sizes.sum()), 0
        for index, (drawn, size) in enumerate(zip(self._drawn, sizes.tolist(), strict=False)):
            longer = self._drawn[index] = store[start : start + size]
            longer[: len(drawn)], more, start = drawn, longer[len(drawn) :], start + size
            if len(more):
                rng, rank = self._ends.get(index) or (stream(*self._key, index), 0.0)
                self._ends[index] = rng, accumulate(rng.standard_exponential(out=more), rank)
                self._transform(more)

    def _transform(self, ranks: Floats) -> None:
        log_in_place(ranks)


class LogNormalFirms(ParetoFirms):
    """Appendix B.2: the same quantiles of a log-normal, with the Pareto's mean and variance of log φ."""

    def _transform(self, ranks: Floats) -> None:
        from scipy.special import ndtri

        # Among M Pareto firms, θ log φ is log(M/U) plus a constant: a unit exponential, of mean and variance 1.
        normal = 1 - ndtri(np.minimum(ranks / LOGNORMAL_FIRMS, 1))
        np.minimum(np.log(LOGNORMAL_FIRMS) - normal, NO_FIRM, out=ranks)

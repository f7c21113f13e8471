"""Firms' productivities, as step 3 of section 4.2 draws them.

A firm's `rank` U is a running sum of unit exponentials, and its productivity is φ = (U/T)^(−1/θ). Ranks therefore
come sorted, and depend on no parameter.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from gtrade.numerics.arrays import Floats, Ints

MATCH_STREAM, FIRM_STREAM, SHOCK_STREAM, SAMPLE_STREAM = 51, 52, 53, 55
LOGNORMAL_FIRMS = 100_000
"""Potential entrants of each country and sector with log-normal productivity: the paper's two pools together."""
NO_FIRM = 60.0
"""A log rank too poor ever to enter."""


def stream(*key: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(key))


class Firms(Protocol):
    """A source of potential entrants."""

    def log_ranks(self, sizes: Ints) -> Sequence[Floats]:
        """Rising log U of the best `sizes` (origins, sectors) firms, one array for each, home's sectors first."""


class ParetoFirms:
    """An endless list for each origin and sector. Each has its own stream, so asking for more changes no firm."""

    def __init__(self, seed: int, draw: int = 0) -> None:
        self._key = seed, FIRM_STREAM, draw
        self._drawn: dict[int, Floats] = {}

    def log_ranks(self, sizes: Ints) -> list[Floats]:
        wanted = list(enumerate(sizes.ravel().tolist()))
        for index, size in wanted:
            if len(self._drawn.get(index, ())) < size:
                self._drawn[index] = self._transform(stream(*self._key, index).standard_exponential(size).cumsum())
        return [self._drawn[index][:size] for index, size in wanted]

    def _transform(self, ranks: Floats) -> Floats:
        return np.log(ranks, out=ranks)


class LogNormalFirms(ParetoFirms):
    """Appendix B.2: the same quantiles of a log-normal, with the Pareto's mean and variance of log φ."""

    def _transform(self, ranks: Floats) -> Floats:
        from scipy.special import ndtri

        # Among M Pareto firms, θ log φ is log(M/U) plus a constant: a unit exponential, of mean and variance 1.
        normal = 1 - ndtri(np.minimum(ranks / LOGNORMAL_FIRMS, 1))
        return np.minimum(np.log(LOGNORMAL_FIRMS) - normal, NO_FIRM)

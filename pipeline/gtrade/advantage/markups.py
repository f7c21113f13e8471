"""Markups (19), and the market share that they leave a firm.

All three kinds of competition are μ(s) = σ/(σ − 1) · (1 + b s/(1 − s)). The `conduct` b is 0 for constant markups,
1/σ for Bertrand and 1 for Cournot. A firm's `appeal` x is the share that it would have at the constant markup, given
the price index. Its true share solves s (1 + b s/(1 − s))^(σ−1) = x, the same curve for every firm and market, so the
curve is solved once: as a cubic series for small firms, and as a spline for the rest.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats
from gtrade.settings.advantage import Markups

SERIES_REACH = 0.004
"""The series serves up to this appeal, where a market's shares add up to within about 1e-8."""
STEP_BITS = 45
"""The spline's knots are the floats whose last 45 bits are zero, 128 to each doubling. So the bits of an appeal give
its interval and its place there, without a logarithm."""
LARGEST_APPEAL = 2.0**72
MAX_BREAK_EVEN = 0.75
"""Any break-even share above ½ shuts out the second firm, so the exact value no longer matters."""


class ShareCurve(NamedTuple):
    """s(x), in the form that the kernels read."""

    sigma: float
    conduct: float
    small: float
    """The appeal below which the series hold."""
    share_series: tuple[float, float]
    """Coefficients of x² and x³ in s."""
    cost_series: tuple[float, float]
    """Coefficients of x² and x³ in (s/μ) σ/(σ − 1)."""
    first_knot: int
    """Its leading bits."""
    spline: Floats
    """Cubic coefficients of s from each knot to the next. (intervals, 4)"""
    step_bits: int = STEP_BITS

    def markup(self, share: Floats) -> Floats:
        """(19)."""
        return self.sigma / (self.sigma - 1) * self._premium(share)

    def break_even(self, entry_cost: Floats) -> Floats:
        """The appeal at which operating profit s (1 − 1/μ) equals `entry_cost`, a share of the market (20)."""
        linear = 1 / self.sigma + entry_cost * (1 - self.conduct)
        square = self.conduct - 1 / self.sigma
        share = 2 * entry_cost / (linear + np.sqrt(np.maximum(linear**2 + 4 * square * entry_cost, 0)))
        share = np.minimum(share, MAX_BREAK_EVEN)
        return share * self._premium(share) ** (self.sigma - 1)

    def _premium(self, share: Floats) -> Floats:
        return 1 + self.conduct * share / (1 - share) if self.conduct else np.ones_like(share)


@lru_cache(maxsize=8)
def share_curve(markups: Markups, sigma: float) -> ShareCurve:
    sigma = float(sigma)
    if markups == "constant":
        return ShareCurve(sigma, 0.0, np.inf, (0.0, 0.0), (0.0, 0.0), 0, np.empty((0, 4)))
    conduct = 1 / sigma if markups == "bertrand" else 1.0
    square = -(sigma - 1) * conduct
    cube = square * (1 + square - sigma * conduct / 2)
    cost_series = (square - conduct, cube + conduct * (conduct - 1 - 2 * square))

    small = SERIES_REACH / max(1, -square)
    first, last = (np.array([small, LARGEST_APPEAL]).view(np.int64) >> STEP_BITS).tolist()
    knots = (np.arange(first, last + 1) << STEP_BITS).view(np.float64)
    share, log_slope = _solve_shares(np.log(knots), sigma, conduct)
    slope, width = log_slope / knots, np.diff(knots)
    rise, left, right = np.diff(share), width * slope[:-1], width * slope[1:]
    hermite = np.column_stack([share[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])
    return ShareCurve(sigma, conduct, small, (square, cube), cost_series, first, hermite)


def _solve_shares(log_appeal: Floats, sigma: float, conduct: float) -> tuple[Floats, Floats]:
    """s and ds/dlog x, by Newton's method on the log odds of s."""
    log_odds = np.minimum(log_appeal, log_appeal / (sigma - 1))
    for _ in range(100):
        log_share, log_premium = -np.logaddexp(0, -log_odds), np.logaddexp(0, log_odds + np.log(conduct))
        rest = -np.expm1(log_share)
        slope = rest - (sigma - 1) * np.expm1(-log_premium)
        gap = log_share + (sigma - 1) * log_premium - log_appeal
        if np.abs(gap).max() < 1e-12:
            return np.exp(log_share), np.exp(log_share) * rest / slope
        log_odds -= gap / slope
    raise ConvergenceError(f"Market shares have no stable solution at sigma = {sigma}. Move sigma away from 1.")

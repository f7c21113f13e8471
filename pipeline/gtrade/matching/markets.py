"""Module 1 (section 10.1): exporters and their buyers, given market shares, outsourcing and relationships.

With g = γ/(1 − γ) and z = Φ c^(θ(1 − γ)), equation (37) is η = a z^(−g) e^(−z), and the sellers cheaper than z
number y = (1 − γ)(R/a) z^(1 + g). So buyers per seller depend on γ and a market's `reach` a alone, never on θ.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import expit, gammaln, wrightomega

from gtrade.matching.sellers import HIGHEST, LOWEST, STEP, Sellers
from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief

LOG_COST_INDEX = np.arange(LOWEST, HIGHEST, STEP)
COST_INDEX = np.exp(LOG_COST_INDEX)


def reach_per_ease(gamma: float, phi: float, presence: Floats, outsourcing: Floats) -> Floats:
    """a/λ, from the buyers' `presence` B of (36). Any change in φ can be undone by changing every λ."""
    return presence ** (1 - phi / (1 - gamma)) * ((1 - gamma) * outsourcing) ** (-gamma / (1 - gamma))


@dataclass(frozen=True)
class Markets(Brief):
    """The destinations of one country's exporters."""

    gamma: float
    reach: Floats
    """a, the scale of a seller's expected buyers. (markets,)"""
    relationships: Floats
    """R. (markets,)"""

    def cheaper_sellers(self, intensity: Floats) -> Floats:
        """y(η), the sellers that expect more than η buyers: (37) inverted. (markets, points)"""
        g = self.gamma / (1 - self.gamma)
        excess = np.log(self.reach)[:, None] - np.log(intensity)
        cost_index = g * wrightomega(excess / g - math.log(g)) if g else np.maximum(excess, 0)
        return self._scale[:, None] * cost_index ** (1 + g)

    def with_at_least(self, most: int) -> Floats:
        """Sellers with at least 1, 2, ..., `most` buyers: (26), and the tail sums of (31). (markets, most)

        A seller has b buyers or more if her η exceeds a Gamma(b) variable, so their number is the mean of y at that
        variable. The weights of these means depend on no parameter, and one matrix product gives them all.
        """
        g = self.gamma / (1 - self.gamma)
        # y(η) tends to a kink as γ falls to 0.
        refinement = math.ceil(-4 * math.log2(min(max(g, 1 / 256), 1)))
        intensity, weights = _gamma_rule(most, refinement)
        return self.cheaper_sellers(intensity) @ weights

    def percentiles(self, percents: Floats) -> Floats:
        """Percentiles of buyers per seller, extrapolated only beyond 4,096 buyers. (markets, percents)"""
        for most in (64, 512, 4096):
            found = smooth_percentiles(self.with_at_least(most), percents, self.gamma)
            if found.max() < most - 1:
                break
        return np.ceil(found - 0.5)

    def sellers(self, market: int) -> Sellers:
        """All markets on the grid `COST_INDEX` of one, for the integrals that involve two (step 6)."""
        g = self.gamma / (1 - self.gamma)
        relative = (self._scale[market] / self._scale) ** (1 - self.gamma)
        power = np.exp(-g * LOG_COST_INDEX)
        intensity = np.exp(np.outer(-relative, COST_INDEX))
        intensity *= np.outer(self.reach * relative**-g, power)
        return Sellers(intensity, self._scale[market] * (1 + g) * STEP * COST_INDEX / power)

    @cached_property
    def _scale(self) -> Floats:
        """y at z = 1."""
        return (1 - self.gamma) * self.relationships / self.reach


def smooth_percentiles(at_least: Floats, percents: Floats, gamma: float) -> Floats:
    """Percentiles that move continuously with the parameters, and round to the true ones. (markets, percents)

    Between whole numbers, the log of `at_least` (markets, most) is linear in the log of buyers. Past its last column
    it follows the distribution's Pareto tail, of index 1/γ.
    """
    beyond = at_least[:, :1] * (1 - np.asarray(percents) / 100)
    buyers = np.count_nonzero(at_least[:, None, :] > beyond[:, :, None], axis=2)
    most, market = at_least.shape[1], np.arange(len(at_least))[:, None]
    above, below = at_least[market, buyers - 1], at_least[market, np.minimum(buyers, most - 1)]
    with np.errstate(divide="ignore"):
        slope = np.where(buyers < most, np.log1p(1 / buyers) / np.log(above / below), gamma)
    return buyers * (above / beyond) ** slope - 0.5


@lru_cache(maxsize=32)
def _gamma_rule(most: int, refinement: int) -> tuple[Floats, Floats]:
    """Nodes η, and weights (nodes, most) that give means under Gamma(1), ..., Gamma(most).

    The trapezoid rule in t, where √η = ln(1 + e^t): nodes are even in ln η near 0, and even in √η further out,
    where every Gamma density has the same width.
    """
    step = 0.4 * 2 ** (-refinement / 4)
    t = np.arange(-15, math.sqrt(most) + 4.5, step)[:, None]
    root, shape = np.logaddexp(0, t), np.arange(1, most + 1)
    log_density = 2 * (shape - 1) * np.log(root) - root**2 - gammaln(shape)
    # Weights that would be subnormal count for nothing, and slow the product down many times.
    weights = np.where(log_density > -200, step * 2 * root * expit(t) * np.exp(log_density), 0.0)
    return root[:, 0] ** 2, weights

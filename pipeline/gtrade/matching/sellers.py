"""Sections 5.1 to 5.4: one country's sellers and their buyers, as integrals over the sellers' cost.

Sellers are ranked by y = T Ξ c^θ, the measure of cheaper ones, so that dμ = dy. The integrals use the trapezoid rule
in ln y, which removes the singularity at y = 0 and converges exponentially.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln, xlogy

from gtrade.numerics.arrays import Floats, ratio

# The grid in ln z, where z = Φ c^(θ(1 − γ)) and a seller wins a meeting with probability e^(−z).
LOWEST, HIGHEST, STEP = -25.0, 4.2, 0.1


@dataclass(frozen=True)
class Sellers:
    """The potential sellers of one country, on a grid of costs."""

    intensity: Floats
    """η of (19), a seller's expected buyers in each market. (markets, nodes)"""
    measure: Floats
    """dμ, the sellers that each node stands for. (nodes,)"""

    @cached_property
    def entry(self) -> Floats:
        """The chance of at least one buyer. (markets, nodes)"""
        return -np.expm1(-self.intensity)

    def anywhere(self) -> float:
        """The sellers with a buyer in any of the markets: F of (20), if these are all markets."""
        return float(-np.expm1(-self.intensity.sum(axis=0)) @ self.measure)

    def count(self) -> Floats:
        """N of (26), the sellers with a buyer in each market. (markets,)"""
        return self.entry @ self.measure

    def relationships(self) -> Floats:
        """R of (27). (markets,)"""
        return self.intensity @ self.measure

    def with_buyers(self, buyers: int) -> Floats:
        """N(x) of (31), the sellers with exactly this many buyers. (markets,)

        Past about 50 buyers, the grid's step should shrink like 1/√buyers.
        """
        return np.exp(xlogy(buyers, self.intensity) - self.intensity - gammaln(buyers + 1)) @ self.measure

    def also_in(self, market: int) -> Floats:
        """(33): the sellers in each market that sell in `market` too. (markets,)"""
        return self._joint(market, self.entry[market])

    def buyers_in(self, market: int) -> Floats:
        """(34): mean buyers in `market` of its sellers that sell in each market too. (markets,)"""
        return ratio(self._joint(market, self.intensity[market]), self.also_in(market), np.nan)

    def sales_in(self, market: int, sales: Floats) -> Floats:
        """Mean sales per buyer in `market` of its sellers that sell in each market too, from `sales` (nodes,)."""
        buyers = self.intensity[market]
        return ratio(self._joint(market, buyers * sales), self._joint(market, buyers), np.nan)

    def _joint(self, market: int, outcome: Floats) -> Floats:
        """An outcome in `market`, summed over the sellers that enter each market, as in (32)."""
        total = self.entry @ (outcome * self.measure)
        # Entry is independent across markets, but a market is not independent of itself.
        total[market] = outcome @ self.measure
        return total

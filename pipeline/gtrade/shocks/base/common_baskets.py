"""Buyers who all have their country's shares of origins: households, and sectors in data from national accounts.

A country then has one nest for each good, so a sweep costs a fortieth of what `Baskets` would make it.
"""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.numerics.compiled import threads_for
from gtrade.shocks.base import ces
from gtrade.shocks.kernels import baskets as kernels
from gtrade.shocks.kernels.tables import multiply_out


@dataclass(frozen=True, eq=False)
class CommonBaskets:
    """Base shares."""

    origin_share: Floats
    """Within each nest. (place, origin, sector)"""
    sector_share: Floats
    """Of all that a buyer spends. (place, sector, buyer)"""
    spending: Floats
    """(place, buyer)"""

    @staticmethod
    def of(paid: Floats, mix: Floats | float = 1.0) -> "CommonBaskets":
        """From what all buyers pay (origin, sector, place), and each one's part of it (place, sector, buyer)."""
        by_place = np.ascontiguousarray(paid.transpose(2, 0, 1))
        nests = by_place.sum(axis=1)
        bought = nests[..., None] * mix
        spending = bought.sum(axis=1)
        return CommonBaskets(by_place * ratio(1, nests)[:, None], bought * ratio(1, spending)[:, None], spending)


class CommonBuyers:
    """Common baskets facing new prices, with the methods of `Buyers`."""

    def __init__(self, baskets: CommonBaskets, home: int, origins: ces.Origins, eta: float, change: Floats) -> None:
        """Each flow (place, origin, sector) pays its seller's price times a log `change`."""
        self.baskets, self.origins, self._home, self._eta = baskets, origins, home, float(eta)
        factor, addend = origins.shifted(change)
        self.weight = baskets.origin_share * factor
        """Each flow's share of its nest, at sellers' base prices and an unchanged index."""
        self._offset = np.einsum("nmj,nmj->nj", baskets.origin_share, addend).ravel()
        self._present = baskets.sector_share.any(axis=2).ravel().astype(float)
        self._curvature = np.tile(origins.elasticity, len(change)), np.tile(origins.steep, len(change))
        self._outlays = np.empty(change.shape)

    @property
    def entries(self) -> int:
        """How many shares a sweep reads."""
        return self.weight.size

    def index(self, log_price: Floats) -> Floats:
        """The CES term of each basket (place, buyer), given the log prices of each origin and of home in each place."""
        terms, shares = self.origins.term(log_price), self.baskets.sector_share
        self._appeal, shift, among = self.origins.appeal(terms), self._offset.copy(), np.empty(len(self._offset))
        kernels.common_prices(self.weight, terms, self._home, self._present, self._curvature, self._eta, shift, among)
        self._shift = shift.reshape(len(shares), -1)
        return np.asarray(among.reshape(len(shares), 1, -1) @ shares)[:, 0]

    def outlays(self, demand: Floats) -> Floats:
        """What all buyers spend, given each one's budget over its basket's appeal. (place, origin, sector)

        The next call overwrites the result.
        """
        pull = self._shift * (self.baskets.sector_share @ demand[..., None])[..., 0]
        kernels.common_outlays(self.weight, self._appeal, self._home, pull, self._outlays)
        return self._outlays

    def purchases(self, demand: Floats, duty: Floats | float = 1.0) -> Floats:
        """The same, buyer by buyer, and over any `duty` (origin, sector, place). (origin, sector, place, buyer)"""
        shares = np.empty(self.weight.shape)
        kernels.common_outlays(self.weight, self._appeal, self._home, self._shift, shares)
        budgets = np.multiply(self.baskets.sector_share.transpose(1, 0, 2), demand, order="C")
        flows = np.empty((len(demand), *budgets.shape))
        with threads_for(flows.size):
            multiply_out(np.divide(shares.transpose(1, 2, 0), duty, order="C"), budgets, flows)
        return flows

"""Buyers who all have their country's shares of origins: households, and sectors in data from national accounts.

A country then has one nest for each good, where `Baskets` have one for each good and buyer.
"""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base import ces
from gtrade.shocks.kernels import baskets as kernels
from gtrade.shocks.kernels.tables import Factors, multiply_out


def origin_shares(flows: Floats) -> tuple[Floats, Floats]:
    """From (origin, sector, place) to shares (place, origin, sector) and markets' totals (place, sector)."""
    totals = flows.sum(axis=0)
    shares = (flows * ratio(1, totals)).transpose(2, 0, 1).copy()
    return shares, totals.T.copy()


@dataclass(frozen=True, eq=False)
class CommonBaskets:
    """Base shares."""

    origin_share: Floats
    """Within each nest. (place, origin, sector)"""
    sector_share: Floats
    """Of all that a buyer spends. (place, sector, buyer)"""
    spending: Floats
    """(place, buyer)"""
    present: Floats
    """1 for a nest that has a buyer, and otherwise 0. (place × sector,)"""

    @staticmethod
    def of(paid: Floats, mix: Floats | float = 1.0) -> "CommonBaskets":
        """From what all buyers pay (origin, sector, place), and each one's part of it (place, sector, buyer)."""
        shares, nests = origin_shares(paid)
        bought = np.multiply(nests[..., None], mix, order="C")
        spending = np.einsum("njb->nb", bought)
        bought *= ratio(1, spending)[:, None]
        return CommonBaskets(shares, bought, spending, (nests > 0).ravel().astype(float))


class CommonBuyers:
    """Common baskets facing new prices, called as `Buyers` are."""

    def __init__(
        self, baskets: CommonBaskets, home: int, origins: ces.Origins, eta: float, shifted: tuple[Floats, Floats]
    ) -> None:
        """`shifted` is `origins.shifted` of what each flow (place, origin, sector) adds to its seller's log price."""
        self.baskets, self.origins, self._home, self._eta = baskets, origins, home, float(eta)
        (factor, addend), places = shifted, len(baskets.spending)
        self._weight = baskets.origin_share * factor
        self._offset = np.zeros(baskets.present.size)
        if not origins.steep.all():
            self._offset = np.einsum("nmj,nmj->nj", baskets.origin_share, addend).ravel()
        self._curvature = np.concatenate([origins.elasticity] * places), np.concatenate([origins.steep] * places)
        self._outlays = np.empty(factor.shape)

    @property
    def entries(self) -> int:
        """How many shares a sweep reads."""
        return self._weight.size

    def index(self, log_price: Floats) -> Floats:
        """The CES term of each basket (place, buyer), given the log prices of each origin and of home in each place."""
        terms, shares = self.origins.term(log_price), self.baskets.sector_share
        self._appeal, shift, among = self.origins.appeal(terms), self._offset.copy(), np.empty(len(self._offset))
        kernels.common_prices(
            self._weight, terms, self._home, self.baskets.present, self._curvature, self._eta, shift, among
        )
        self._shift = shift.reshape(len(shares), -1)
        return np.asarray(among.reshape(len(shares), 1, -1) @ shares)[:, 0]

    def outlays(self, demand: Floats) -> Floats:
        """What all buyers spend, given each one's budget over its basket's appeal. (place, origin, sector)

        The next call overwrites the result.
        """
        pull = self._shift * (self.baskets.sector_share @ demand[..., None])[..., 0]
        kernels.common_outlays(self._weight, self._appeal, self._home, pull, self._outlays)
        return self._outlays

    def purchases(self, demand: Floats) -> Floats:
        """The same, buyer by buyer. (origin, sector, place, buyer)"""
        spent, mix, _ = self.purchase_factors(demand)
        return multiply_out(spent.copy(), mix)

    def purchase_factors(self, demand: Floats) -> Factors:
        """`purchases`, before they are multiplied out."""
        budgets = np.multiply(self.baskets.sector_share.transpose(1, 0, 2), demand, order="C")
        nests, spent = np.einsum("jnb->jn", budgets), np.empty(self._weight.shape)
        kernels.common_outlays(self._weight, self._appeal, self._home, self._shift * nests.T, spent)
        budgets *= ratio(1, nests)[..., None]
        return Factors(spent.transpose(1, 2, 0), budgets, np.ones(len(demand), dtype=bool))

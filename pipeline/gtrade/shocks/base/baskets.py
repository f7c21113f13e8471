"""Buyers who choose among sectors and, within each, among origins: households, and sectors that buy inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.numerics.compiled import most_threads, threads_for
from gtrade.shocks.base import ces
from gtrade.shocks.kernels import baskets as kernels


@dataclass(frozen=True, eq=False)
class Baskets:
    """Base shares, with a row for each (place, sector, origin) that has a buyer. Most of a table's have none."""

    start: Ints
    """Where the rows of each place and sector begin. (places × sectors + 1,)"""
    origin: Ints
    sector: Ints
    place: Ints
    share: Floats
    """Of all that a buyer spends. (row, buyer)"""
    sector_share: Floats
    """(place, sector, buyer)"""
    spending: Floats
    """(place, buyer)"""

    @staticmethod
    def of(flows: Floats, price: Floats | None = None) -> "Baskets":
        """From flows (origin, sector, place, buyer), and what buyers pay for a unit (origin, sector, place)."""
        _, sectors, places, buyers = flows.shape
        price = np.ones(flows.shape[:3]) if price is None else price
        place, sector, origin = np.nonzero((price * np.einsum("mjnb->mjn", flows) > 0).T)
        start = np.searchsorted(place * sectors + sector, np.arange(places * sectors + 1)).astype(np.uint32)
        share, by_sector = np.empty((len(origin), buyers)), np.zeros((places, sectors, buyers))
        spending = np.zeros((places, buyers))
        basket_shares(flows, price, start, origin, share, by_sector, spending)
        return Baskets(start, origin, sector, place, share, by_sector, spending)

    @cached_property
    def nest_share(self) -> Floats:
        """Origins' shares of each nest (row, 1) if all of a place's buyers have the same, and otherwise `share`."""
        common = np.empty((len(self.share), 1))
        return common if common_shares(self.start, self.share, self.sector_share, common) else self.share

    def sellers(self, home: int, countries: int) -> Ints:
        """Each row's place in a flat (2 × country, sector), which has each origin and then home in each destination."""
        return (
            np.where(self.origin == home, countries + self.place, self.origin) * self.sector_share.shape[1]
            + self.sector
        )

    def mean(self, values: Floats) -> Floats:
        """From (origin, sector, place) to each buyer's share-weighted sum. (place, buyer)"""
        by_row, ends = values[self.origin, self.sector, self.place], self.start[:: self.sector_share.shape[1]]
        return np.array([by_row[first:last] @ self.share[first:last] for first, last in pairwise(ends)])


class Buyers:
    """Baskets facing new prices. Call `index`, then `outlays` or `purchases`."""

    def __init__(
        self, baskets: Baskets, countries: int, origins: ces.Origins, eta: float, nested: bool,
        source: Ints | None = None, change: Floats | None = None,
    ) -> None:  # fmt: skip
        """Each row pays the price of its `source`, by default its own origin and sector, times a log `change`."""
        places, sectors, buyers = baskets.sector_share.shape
        self.baskets, self.origins, self._eta, self._nested = baskets, origins, float(eta), nested
        self._cell = (baskets.origin * sectors + baskets.sector).astype(np.uint32)
        factor, addend = np.ones(len(self._cell)), np.zeros(len(self._cell))
        if change is not None:
            factor, addend = origins[baskets.sector].shifted(change)
        source, nests = self._cell if source is None else source.astype(np.uint32), baskets.sector_share
        self._rows = kernels.BasketRows(baskets.start, source, factor, addend, baskets.share, nests.reshape(places, -1))
        self._curvature = np.repeat(origins.elasticity, buyers), np.repeat(origins.steep, buyers)
        self._appeal, self._by_row = np.empty((2, len(self._cell)))
        self._shift, self._space = np.ones(nests.shape), np.empty((most_threads(), sectors * buyers))
        self._outlays = np.zeros((places, countries, sectors))

    @property
    def entries(self) -> int:
        """How many shares a sweep reads."""
        return self.baskets.share.size

    def index(self, log_price: Floats) -> Floats:
        """The CES term of each basket (place, buyer), given the sources' log prices (any, sector)."""
        self.terms, index = self.origins.term(log_price), np.zeros(self.baskets.spending.shape)
        with threads_for(self.entries):
            kernels.prices(
                self._rows, self.terms.ravel(), self._curvature, self._nested, self._eta, self._by_row, self._appeal,
                self._shift.reshape(len(index), -1), self._space, index,
            )  # fmt: skip
        return index

    def outlays(self, demand: Floats) -> Floats:
        """What all buyers spend, given each one's budget over its basket's appeal. (place, origin, sector)

        The next call overwrites the result.
        """
        with threads_for(self.entries):
            kernels.outlays(
                self.baskets.start, self._cell, self.baskets.share, self._nested, self._appeal, self._shift, demand,
                self._by_row, self._space, self._outlays.reshape(len(demand), -1),
            )  # fmt: skip
        return self._outlays

    def purchases(self, demand: Floats, duty: Floats | None = None) -> Floats:
        """The same, buyer by buyer, and over any `duty` (origin, sector, place). (origin, sector, place, buyer)"""
        baskets, (places, countries, sectors) = self.baskets, self._outlays.shape
        flows = np.zeros((countries, sectors, places, demand.shape[1]))
        pull = self._shift * demand[:, None]
        appeal = self._appeal if duty is None else self._appeal / duty[baskets.origin, baskets.sector, baskets.place]
        basket_purchases(baskets.start, baskets.origin, baskets.share, appeal, pull, flows)
        return flows


def basket_shares(
    flows: Floats, price: Floats, start: Ints, origin: Ints, share: Floats, sector_share: Floats, spending: Floats
) -> None:
    """Fill the last three fields of `Baskets`."""
    for place, rows, sector in _places(start, sector_share.shape[1]):
        paid = np.multiply(
            flows[origin[rows], sector, place], price[origin[rows], sector, place, None], out=share[rows]
        )
        nests = np.flatnonzero(np.bincount(sector))
        sector_share[place, nests] = np.add.reduceat(paid, np.searchsorted(sector, nests))
        spending[place] = sector_share[place].sum(axis=0)
        paid *= (scale := ratio(1, spending[place]))
        sector_share[place] *= scale


def common_shares(start: Ints, share: Floats, sector_share: Floats, common: Floats) -> bool:
    """Whether all of a place's buyers give each origin the same share of a nest. If so, `common` holds it."""
    nests = sector_share.reshape(len(start) - 1, -1).repeat(np.diff(start), axis=0)
    common[:, 0] = share.sum(axis=1) / nests.sum(axis=1)
    return bool(np.allclose(common * nests, share, rtol=1e-13, atol=0))


def basket_purchases(start: Ints, origin: Ints, share: Floats, appeal: Floats, pull: Floats, flows: Floats) -> None:
    """B.15, buyer by buyer: fill `flows` (origin, sector, place, buyer), given each nest's `pull`."""
    for place, rows, sector in _places(start, pull.shape[1]):
        flows[origin[rows], sector, place] = pull[place, sector] * share[rows] * appeal[rows, None]


def _places(start: Ints, sectors: int) -> Iterator[tuple[int, slice, Ints]]:
    """Each place with its rows and their sectors. One at a time, they need little memory."""
    for place in range((len(start) - 1) // sectors):
        ends = start[place * sectors : (place + 1) * sectors + 1]
        yield place, slice(ends[0], ends[-1]), np.arange(sectors).repeat(ends[1:] - ends[:-1])

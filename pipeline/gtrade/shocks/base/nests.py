"""Importers' nests over origins. A firm's price of an input is its sector's, unless it imports that input."""

from dataclasses import dataclass, replace

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.numerics.compiled import most_threads
from gtrade.shocks.base import ces, released_kernels
from gtrade.shocks.base.producers import Links, Producers
from gtrade.shocks.kernels.links import Rows
from gtrade.shocks.kernels.nests import NestLinks, NestShares, nest_prices, number_nests


@dataclass(frozen=True, eq=False)
class Nests:
    """One nest for each producer and input that it imports."""

    inputs: Links
    """γ: each nest's share of its producer's input spending. The market is the input."""
    own: Floats
    """Home's share of the nest."""
    usual: Floats
    """The share of input spending that the sector's basket puts on this input, and that the nest replaces."""
    of_link: Ints
    """The nest of each import link."""
    link_share: Floats
    """ω: the link's share of its nest."""

    @staticmethod
    def of(firms: Producers, domestic_mix: Floats) -> "Nests":
        links, sectors = firms.imports, len(domestic_mix)
        extra = firms.extra_domestic or Links(np.zeros_like(links.start), links.market[:0], links.share[:0])
        start, good = np.zeros_like(links.start), np.empty(len(links.share) + len(extra.share), np.uint16)
        of_link, of_extra = np.empty(len(links.share), np.uint32), np.empty(len(extra.share), np.uint32)
        good_of = np.arange(firms.import_mix.size // sectors + 1, dtype=np.uint32) % np.uint32(sectors)
        number_nests(
            links.arrays[:2], extra.arrays[:2], good_of, np.empty(sectors, np.uint32), start, good, of_link, of_extra
        )
        good, count = good[: start[-1]].copy(), np.diff(start)
        usual = np.repeat(firms.domestic_share, count) * domestic_mix[good, np.repeat(firms.sector, count)]
        # Rounding can leave the domestic remainder below zero.
        own = np.maximum(usual + sum_by(of_extra, extra.share, len(good)), 0) if len(of_extra) else usual
        total = own + sum_by(of_link, links.share, len(good))
        scale = ratio(1, total)
        return Nests(Links(start, good, total), own * scale, usual, of_link, links.share * scale.take(of_link))


class Importers:
    """The nests facing new prices. `reprice` overwrites the three results."""

    def __init__(
        self, firms: Producers, nests: Nests, origins: ces.Origins, eta: float, rows: Rows | None = None,
        producers: int | None = None,
    ) -> None:  # fmt: skip
        """`rows` may number the owners of the nests among fewer `producers` than all."""
        self._origins, self._eta, self._base_share = origins, float(eta), nests.link_share
        inputs, imports, offset = nests.inputs, firms.imports, np.zeros(len(nests.own))
        self.rows = rows or inputs.rows(firms.blocks)
        self._nests = NestShares(self.rows, inputs.market, inputs.share, nests.own, nests.usual, offset)
        self._links = NestLinks(imports.start[firms.blocks], nests.of_link, imports.market, nests.link_share)
        self._space = np.empty((most_threads(), 2, np.diff(self.rows.start).max()))
        self.producer_term = np.zeros(len(firms) if producers is None else producers)
        """What its nests add to the CES term of each producer's inputs, beyond the basket."""
        self.extra_domestic = replace(inputs, share=np.zeros(len(nests.own)))
        """Spending on home's goods beyond the basket's, as a share of all inputs times their appeal."""
        self.bought = replace(imports, share=np.zeros(len(nests.of_link)))
        """The same share for each import, before its source's own appeal."""

    @property
    def extra_term(self) -> Links:
        """`producer_term` nest by nest, which a sweep has no need to keep."""
        nests, links, inputs = self._nests, self._links, self.extra_domestic
        filled = np.empty(len(nests.own)), np.empty(len(nests.own)), np.empty(len(links.nest))
        released_kernels.nest_prices(
            links.start, (links.start, links.market, links.share), links.nest, (inputs.start, nests.good, nests.weight),
            nests.own, nests.usual, nests.offset, *self._prices, *filled,
        )  # fmt: skip
        return replace(inputs, share=filled[0])

    def tax(self, log_change: Floats) -> None:
        """From now on, each link pays its source's price times this change."""
        nest, good = self._links.nest, self._nests.good
        factor, addend = self._origins[good[nest]].shifted(log_change)
        self._links = self._links._replace(share=self._base_share * factor)
        self._nests = self._nests._replace(offset=sum_by(nest, self._base_share * addend, len(good)))

    def reprice(self, terms: Floats, home_price: Floats) -> None:
        """Given the terms of all sources (origin, input), and the log prices of home's (input,)."""
        origins, eta = self._origins, self._eta
        within, among = origins.term(home_price), ces.term(home_price, eta)
        home_terms = np.array([within, among, origins.appeal(within), ces.appeal(among, eta)])
        self.producer_term[:] = 0
        self._prices = terms.ravel(), home_terms, (origins.elasticity, origins.steep), eta
        nest_prices(
            self._nests, self._links, *self._prices, self._space, self.producer_term, self.extra_domestic.share,
            self.bought.share,
        )  # fmt: skip

"""Importers' nests over origins. A firm's price of an input is its sector's, unless it imports that input."""

from dataclasses import dataclass, replace

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.numerics.compiled import most_threads
from gtrade.shocks.base import ces
from gtrade.shocks.base.producers import Links, Producers
from gtrade.shocks.kernels.links import Rows
from gtrade.shocks.kernels.nests import NestLinks, NestShares, nest_prices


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
        links, extra, sectors = firms.imports, firms.extra_domestic, len(domestic_mix)
        keys = [part.producer * np.int64(sectors) + part.market % np.uint16(sectors) for part in (links, extra) if part]
        used = np.zeros(len(firms) * sectors, dtype=bool)
        for key in keys:
            used[key] = True
        nests = np.flatnonzero(used)
        (producer, good), (of_link, *of_extra) = np.divmod(nests, sectors), _ranks(used, keys)
        usual = firms.domestic_share[producer] * domestic_mix[good, firms.sector[producer]]
        # Rounding can leave the domestic remainder below zero.
        own = (usual + sum_by(of_extra[0], extra.share, len(nests))).clip(min=0) if extra else usual
        total = own + sum_by(of_link, links.share, len(nests))
        inputs, scale = Links.of(producer, good, total, len(firms)), ratio(1, total)
        return Nests(inputs, own * scale, usual, of_link, links.share * scale[of_link])


def _ranks(used: Bools, keys: list[Ints]) -> list[Ints]:
    """How many entries of `used` are true before each key. Counting by bits needs an eighth of the memory."""
    bits = np.packbits(used, bitorder="little")
    counts = np.bitwise_count(bits)
    before = np.cumsum(counts, dtype=np.uint32) - counts
    lower = ((1 << np.arange(8)) - 1).astype(np.uint8)
    return [before[key >> 3] + np.bitwise_count(bits[key >> 3] & lower[key & 7]) for key in keys]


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
        self.extra_term = np.zeros(len(firms) if producers is None else producers)
        """What its nests add to the CES term of each producer's inputs, beyond the basket."""
        self.extra_domestic = replace(inputs, share=np.zeros(len(nests.own)))
        """Spending on home's goods beyond the basket's, as a share of all inputs times their appeal."""
        self.bought = replace(imports, share=np.zeros(len(nests.of_link)))
        """The same share for each import, before its source's own appeal."""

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
        self.extra_term[:] = 0
        nest_prices(
            self._nests, self._links, terms.ravel(), home_terms, (origins.elasticity, origins.steep), eta, self._space,
            self.extra_term, self.extra_domestic.share, self.bought.share,
        )  # fmt: skip

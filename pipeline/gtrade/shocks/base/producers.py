"""The home country's producers, as shares.

Most firms neither import nor export, and all buy domestic inputs in their sector's proportions.
So a firm is a few numbers and its trade links, never a row of every country and sector.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, starts, sum_by
from gtrade.report.notebook import Brief
from gtrade.shocks.kernels.links import Rows

BLOCK_WORK = 32_768
"""Firms plus links in a block. Sums are made block by block, so they do not depend on the number of threads."""


@dataclass(frozen=True, eq=False)
class Links:
    """A sparse matrix of shares, producer by market, in compressed rows."""

    start: Ints
    """Where each producer's links begin. (producers + 1,)"""
    market: Ints
    share: Floats

    @staticmethod
    def of(producer: Ints, market: Ints, share: Floats, n_producers: int) -> "Links":
        """From links in any order."""
        if np.any(producer[1:] < producer[:-1]):
            order = np.argsort(producer, kind="stable")
            market, share = market[order], share[order]
        start = starts(np.bincount(producer, minlength=n_producers))
        # Unsigned, so that a kernel need not check for negative indices.
        return Links(start.astype(np.uint32), market.astype(np.uint16), np.require(share, float, ["C", "W"]))

    @cached_property
    def producer(self) -> Ints:
        """Each link's producer."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    @property
    def arrays(self) -> tuple[Ints, Ints, Floats]:
        return self.start, self.market, self.share

    def rows(self, blocks: Ints) -> Rows:
        """As a kernel takes them, given where each block of producers begins."""
        return Rows(self.start[blocks], self.producer.view(np.uint32))

    def by_producer(self, values: Floats) -> Floats:
        return sum_by(self.producer, values, len(self.start) - 1)

    def scaled(self, factor: Floats) -> "Links":
        return replace(self, share=self.share * factor)


@dataclass(frozen=True, eq=False)
class Outlets:
    """Each producer in each market that it serves: first all at home, in their order, then the export links."""

    producer: Ints
    market: Ints
    """Sector × countries + destination."""
    share: Floats

    def by_producer(self, values: Floats) -> Floats:
        return np.bincount(self.producer, values).astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class Producers(Brief):
    """Producers in order of sector. Every sector has at least one."""

    sector: Ints
    firms: Ints
    """How many equal firms each stands for; 0 if it stands in for a sector that the data leave out."""
    observed_value_added: Floats
    """In the firm data's own money unit; 0 for a stand-in."""
    labor_share: Floats
    """Of costs."""
    home_share: Floats
    """Of the sector's sales at home."""
    exports: Links
    """Shares of the sector's sales in each destination."""
    domestic_share: Floats
    """Of input spending: all that does not pass customs. A sector's producers spend it on one basket."""
    imports: Links
    """Shares of input spending. The market is origin × sectors + input; one past the last is the `import_mix`."""
    import_mix: Floats
    """What a producer imports when only its total is known. (origin, input, buying sector)"""
    basket: Floats | None = None
    """What the domestic share buys, where that is not as in the table. (origin, input, buying sector)"""
    extra_domestic: Links | None = None
    """Shares of input spending on home's goods beyond the basket's, by input. An importer's nests give rise to them."""
    tariff: Floats | None = None
    """The rate on each import link, where a firm's own products make it differ from its sector's."""

    def __len__(self) -> int:
        return len(self.sector)

    @cached_property
    def blocks(self) -> Ints:
        """Where runs of producers begin that share a sector and take about equal work. (blocks + 1,)"""
        work = (np.arange(len(self)) + self.exports.start[:-1] + self.imports.start[:-1]) // BLOCK_WORK
        later = np.flatnonzero(np.diff(work) | np.diff(self.sector)) + 1
        return np.r_[0, later, len(self)].astype(np.uint32)

    @cached_property
    def sector_of_block(self) -> Ints:
        return self.sector[self.blocks[:-1]].astype(np.uint32)

    @cached_property
    def block_sector(self) -> Floats:
        """1 where a block is in a sector. (sector, block)"""
        return np.equal.outer(np.arange(self.sector[-1] + 1), self.sector_of_block).astype(float)

    @cached_property
    def sector_starts(self) -> Ints:
        """Where each sector's producers begin. (sectors + 1,)"""
        return np.searchsorted(self.sector, np.arange(self.sector[-1] + 2))

    @property
    def sectors(self) -> list[slice]:
        """The producers of each sector."""
        return [slice(*ends) for ends in pairwise(self.sector_starts.tolist())]

    def by_sector(self, values: np.ndarray) -> np.ndarray:
        """(sector,)"""
        return np.add.reduceat(values, self.sector_starts[:-1])

    def by_market_and_sector(self, links: Links, weight: Floats, markets: int) -> Floats:
        """The sum of producers' weights times their shares of each market. (market, sector)"""
        sums = []
        for own in self.sectors:
            start = links.start[own.start : own.stop + 1]
            spent = links.share[start[0] : start[-1]] * weight[own].repeat(np.diff(start))
            sums.append(sum_by(links.market[start[0] : start[-1]], spent, markets))
        return np.column_stack(sums)

    def by_market(self, values: Floats) -> Floats:
        """From (origin, input) to (buying sector, market of `imports`), with their mean for the import mix."""
        by_market = np.empty((self.import_mix.shape[2], values.size + 1))
        by_market[:, :-1], by_market[:, -1] = values.ravel(), values.ravel() @ self.import_mix.reshape(values.size, -1)
        return by_market

    def with_origins(self) -> "Producers":
        """Imports of the mix as a link for each of its parts."""
        links, mix = self.imports, self.import_mix.reshape(-1, self.import_mix.shape[2]).T
        pooled = links.market == mix.shape[1]
        if not pooled.any():
            return self
        buyer, kept = links.producer[pooled], ~pooled
        link, market = np.nonzero((mix > 0)[self.sector[buyer]])
        share = links.share[pooled][link] * mix[self.sector[buyer[link]], market]
        parts = (links.producer, buyer[link]), (links.market, market), (links.share, share)
        producer, market, share = (np.r_[old[kept], new] for old, new in parts)
        return replace(self, imports=Links.of(producer, market, share, len(self)))

    def outlets(self, home: int) -> Outlets:
        producer = np.r_[np.arange(len(self), dtype=np.int32), self.exports.producer]
        destination = np.r_[np.full(len(self), home, np.uint16), self.exports.market]
        market = self.sector[producer] * len(self.import_mix) + destination
        return Outlets(producer, market, np.r_[self.home_share, self.exports.share])

    def sales(self, markets: Floats, home: int) -> Floats:
        """Each producer's sales, given those of its sector in each market (sector, destination)."""
        exported = self.exports.share * markets[self.sector[self.exports.producer], self.exports.market]
        return self.home_share * markets[self.sector, home] + self.exports.by_producer(exported)

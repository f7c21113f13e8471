"""Home's producers, arranged for a sweep: those that trade are taken apart, and their links are regrouped."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, starts
from gtrade.shocks.base.producers import Links, Producers
from gtrade.shocks.kernels.firms import MarketShares
from gtrade.shocks.kernels.links import LANES, Rows, Slices
from gtrade.shocks.kernels.local_firms import series_of


@dataclass(frozen=True, eq=False)
class Traders:
    """The producers that a sweep follows one by one. It needs only sums of the others, who are called local."""

    producers: Producers
    index: Ints
    """Each trader's place among the producers."""

    @staticmethod
    def of(firms: Producers, everyone: bool = False) -> "Traders":
        """Those with any trade link, unless `everyone` counts."""
        trading = everyone | (np.abs(firms.domestic_share - 1) > 2 * np.finfo(float).eps)
        for links in filter(None, (firms.exports, firms.imports, firms.extra_domestic)):
            trading |= links.start[1:] > links.start[:-1]
        return Traders(firms, np.flatnonzero(trading).astype(np.uint32))

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def blocks(self) -> Ints:
        """Where each of the producers' blocks begins among the traders. (blocks + 1,)"""
        return np.searchsorted(self.index, self.producers.blocks).astype(np.uint32)

    @cached_property
    def labor_share(self) -> Floats:
        return self._of_traders(self.producers.labor_share)

    @cached_property
    def domestic_share(self) -> Floats:
        return self._of_traders(self.producers.domestic_share)

    @cached_property
    def imports(self) -> Slices:
        return self._sliced(self.producers.imports)[0]

    @cached_property
    def no_links(self) -> Slices:
        groups, start, lanes = np.zeros_like(self.blocks), np.zeros(1, np.uint32), (0, LANES)
        return Slices(groups, np.zeros(lanes, np.uint32), start, np.zeros(0, np.uint64), np.zeros(lanes))

    @cached_property
    def import_rows(self) -> Rows:
        return self.rows(self.producers.imports)

    @cached_property
    def export_rows(self) -> Rows:
        return self.rows(self.producers.exports)

    @cached_property
    def shares(self) -> MarketShares:
        """Those of the base."""
        return self._market_shares(self.producers.home_share, self._exports[0])

    @property
    def export_places(self) -> Ints:
        """Where each export link is in the flattened slices."""
        return self._exports[1]

    def shares_of(self, outlets: Floats) -> MarketShares:
        """From a share for each of the economy's `outlets`."""
        at_home, abroad = np.split(outlets, [len(self.producers)])
        return self._market_shares(at_home, self.exports_with(abroad))

    def exports_with(self, share: Floats) -> Slices:
        """The export links with other shares."""
        links = self._exports[0]
        placed = np.zeros(links.share.shape)
        placed.ravel()[self.export_places] = share
        return links._replace(share=placed)

    def rows(self, links: Links) -> Rows:
        """Links of the producers as links of the traders."""
        return Rows(
            links.start[self.producers.blocks], np.repeat(np.arange(len(self), dtype=np.uint32), self._count(links))
        )

    @cached_property
    def _exports(self) -> tuple[Slices, Ints]:
        return self._sliced(self.producers.exports)

    def _of_traders(self, values: Floats) -> Floats:
        return np.require(values if len(self) == len(values) else values[self.index], float, ["C", "W"])

    def _market_shares(self, at_home: Floats, exports: Slices) -> MarketShares:
        if len(self) == len(at_home):
            return MarketShares(np.zeros(0), np.zeros((0, 0, 0)), self._of_traders(at_home), exports)
        local = at_home.copy()
        local[self.index] = 0
        series = series_of(self.producers.blocks, self.producers.labor_share, local)
        return MarketShares(local, series, self._of_traders(at_home), exports)

    def _count(self, links: Links) -> Ints:
        return (links.start[self.index + 1] - links.start[self.index]).astype(np.int32)

    def _sliced(self, links: Links) -> tuple[Slices, Ints]:
        """With the place of each link in them."""
        count = self._count(links)
        groups, trader, lane = _grouped(count, self.blocks)
        start = starts(count[trader[:, 0]])
        # A trader's links go down its lane, from its group's first row.
        first = LANES * start[lane // LANES] + lane % LANES
        place = np.repeat(first - LANES * links.start[self.index].astype(int), count)
        place += np.arange(0, LANES * len(place), LANES)
        market, share = np.zeros((start[-1], LANES), "<u2"), np.zeros((start[-1], LANES))
        market.ravel()[place], share.ravel()[place] = links.market, links.share
        groups, trader, start, place = (numbers.astype(np.uint32) for numbers in (groups, trader, start, place))
        return Slices(groups, trader, start, market.view("<u8").ravel(), share), place


def _grouped(count: Ints, blocks: Ints) -> tuple[Ints, Ints, Ints]:
    """Put each block's traders in groups of four, from those with the largest `count` of links down to those with one.

    Returns where each block's groups begin, the traders in each group, and each trader's place in that flat array.
    A block's last group may have empty lanes, which name the group's first trader.
    """
    linked = np.flatnonzero(count)
    ends = np.searchsorted(linked, blocks)
    sizes = ends[1:] - ends[:-1]
    block, fewer = np.repeat(np.arange(len(sizes)), sizes), count.max(initial=0) - count[linked]
    # NumPy sorts keys of 16 bits by counting, which is much faster.
    linked = linked[np.lexsort([key.astype(np.min_scalar_type(key.max(initial=0))) for key in (fewer, block)])]
    groups = starts(-(-sizes // LANES))
    taken, lane = np.arange(len(linked)) + (LANES * groups - ends)[block], np.zeros(len(count), int)
    trader = np.repeat(linked[taken % LANES == 0], LANES)
    trader[taken], lane[linked] = linked, taken
    return groups, trader.reshape(-1, LANES), lane

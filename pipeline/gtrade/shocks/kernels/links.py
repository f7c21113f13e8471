"""Sums over trade links, by producer or by market."""

from typing import NamedTuple

import numpy as np

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import Worker, inlined, loop, next_task, span, threaded

LANES = 4
LinkArrays = tuple[Ints, Ints, Floats]
"""The fields of `Links`."""


class Rows(NamedTuple):
    """Whose links they are, for links in order of producer."""

    start: Ints
    """Where each block's links begin. (blocks + 1,)"""
    producer: Ints
    """(link,)"""


class Slices(NamedTuple):
    """Links in groups of four producers who have about as many each, so that four sums can run side by side.

    This is the sliced ELLPACK format. It sums by producer three times as fast as `Rows`. Empty places have no share.
    """

    groups: Ints
    """Where each block's groups begin. (blocks + 1,)"""
    producer: Ints
    """(group, lane)"""
    start: Ints
    """Where each group's rows begin. (groups + 1,)"""
    markets: Ints
    """Those of a row's four lanes, in 16 bits each from the lowest. (row,)"""
    share: Floats
    """(row, lane)"""


@inlined()
def _lanes(markets: np.uint64) -> tuple[np.uint16, np.uint16, np.uint16, np.uint16]:
    return np.uint16(markets), np.uint16(markets >> 16), np.uint16(markets >> 32), np.uint16(markets >> 48)


@inlined(fastmath={"contract"})
def gather(links: Slices, block: int, values: Floats, totals: Floats) -> None:
    """Add to the total of each of a block's producers its shares times their markets' values."""
    groups, producer, start, markets, share = links
    for group in span(groups, block):
        a = b = c = d = 0.0
        for row in span(start, group):
            p, q, r, s = _lanes(markets[row])
            a += share[row, 0] * values[p]
            b += share[row, 1] * values[q]
            c += share[row, 2] * values[r]
            d += share[row, 3] * values[s]
        totals[producer[group, 0]] += a
        totals[producer[group, 1]] += b
        totals[producer[group, 2]] += c
        totals[producer[group, 3]] += d


@inlined(fastmath={"contract"})
def scatter(links: Slices, block: int, weight: Floats, sums: Floats) -> None:
    """Set the sum of each market to the shares of a block's producers times their weights."""
    groups, producer, start, markets, share = links
    for market in range(len(sums)):
        sums[market] = 0
    for group in span(groups, block):
        a, b = weight[producer[group, 0]], weight[producer[group, 1]]
        c, d = weight[producer[group, 2]], weight[producer[group, 3]]
        for row in span(start, group):
            p, q, r, s = _lanes(markets[row])
            sums[p] += share[row, 0] * a
            sums[q] += share[row, 1] * b
            sums[r] += share[row, 2] * c
            sums[s] += share[row, 3] * d


def spread(rows: Rows, market: Ints, share: Floats, weight: Floats, markets: int) -> Floats:
    """Each block's sum of its producers' weights times their shares. (block, market)"""
    sums = np.zeros((len(rows.start) - 1, markets))
    _spread(rows, market, share, weight, sums)
    return sums


@threaded
@loop()
def _spread(worker: Worker, rows: Rows, market: Ints, share: Floats, weight: Floats, sums: Floats) -> None:
    block = next_task(worker)
    while block < len(sums):
        of_block = sums[block]
        for link in span(rows.start, block):
            of_block[market[link]] += share[link] * weight[rows.producer[link]]
        block = next_task(worker)


def add_by_source(sector: Ints, by_block: Floats, mix: Floats, appeal: Floats, spent: Floats) -> None:
    """Add the sums over import links (block, market), times each source's `appeal`, to `spent` (source, buying sector).

    The last market is the import `mix` (source, buying sector).
    """
    _add_by_source(sector, by_block, mix, appeal, np.zeros((spent.shape[1], by_block.shape[1])), spent)


@loop()
def _add_by_source(sector: Ints, by_block: Floats, mix: Floats, appeal: Floats, totals: Floats, spent: Floats) -> None:
    for block in range(len(sector)):
        total, part = totals[sector[block]], by_block[block]
        for market in range(len(total)):
            total[market] += part[market]
    pooled = False
    for j in range(len(totals)):
        pooled |= totals[j, -1] != 0
    for source in range(len(spent)):
        for j in range(len(totals)):
            spent[source, j] += appeal[source] * (totals[j, source] + (totals[j, -1] * mix[source, j] if pooled else 0))

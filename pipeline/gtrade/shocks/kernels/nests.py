"""The price of each input that a producer imports, over all its origins."""

from typing import NamedTuple

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import Worker, inlined, loop, next_task, span, threaded
from gtrade.shocks.kernels.ces import Curvature, nest
from gtrade.shocks.kernels.links import Rows


class NestShares(NamedTuple):
    """`base.nests.Nests` explains the shares. (nest,)"""

    rows: Rows
    good: Ints
    weight: Floats
    own: Floats
    usual: Floats
    offset: Floats
    """What firms' own tariffs add to the mean term."""


class NestLinks(NamedTuple):
    """The imports in those nests. (link,)"""

    start: Ints
    """Where each block's links begin. (blocks + 1,)"""
    nest: Ints
    market: Ints
    share: Floats


@loop()
def number_nests(
    imports: tuple[Ints, Ints], extra: tuple[Ints, Ints], good_of: Ints, slot: Ints, start: Ints, good: Ints,
    of_import: Ints, of_extra: Ints,
) -> None:  # fmt: skip
    """Give each producer a nest for each good that its links (start, market) buy, in the order of goods.

    Fills where its nests `start`, each one's `good`, and each link's nest. `slot` (good,) is for working.
    """
    count = 0
    for f in range(len(start) - 1):
        if imports[0][f] < imports[0][f + 1] or extra[0][f] < extra[0][f + 1]:
            for j in range(len(slot)):
                slot[j] = 0
            for links in (imports, extra):
                for link in span(links[0], f):
                    slot[good_of[links[1][link]]] = 1
            for j in range(len(slot)):
                if slot[j]:
                    slot[j], good[count] = count, j
                    count += 1
            for links, nest_of in ((imports, of_import), (extra, of_extra)):
                for link in span(links[0], f):
                    nest_of[link] = slot[good_of[links[1][link]]]
        start[f + 1] = count


@inlined(fastmath={"contract"})
def _close(mean: Floats, sigma: Floats, steep: Floats, eta: float) -> None:
    """Overwrite each nest's `mean` term with its shift, and its `sigma` with its term among all inputs."""
    for k in range(len(mean)):
        sigma[k], mean[k] = nest(mean[k], sigma[k], steep[k] > 0, eta)


@threaded
@loop(fastmath={"contract"})
def nest_prices(
    worker: Worker, nests: NestShares, links: NestLinks, terms: Floats, home_terms: Floats, curvature: Curvature,
    eta: float, space: Floats, producer_term: Floats, extra_domestic: Floats, bought: Floats,
) -> None:  # fmt: skip
    """T4. `Importers` explains the last three arrays, which it fills. `producer_term` (producer,) must hold zeros.

    `home_terms` (4, input) are the terms of home's goods within a nest and among inputs, and then those two appeals.
    `space` (thread, 2, nests in a block) is for working.
    """
    (rows, good, weight, own, usual, offset), mean = nests, extra_domestic
    sigma, steep, block = space[worker[0], 0], space[worker[0], 1], next_task(worker)
    while block < len(links.start) - 1:
        first, last = rows.start[block], rows.start[block + 1]
        for k in range(first, last):
            mean[k] = offset[k] + own[k] * home_terms[0, good[k]]
            sigma[k - first], steep[k - first] = curvature[0][good[k]], curvature[1][good[k]]
        for link in span(links.start, block):
            mean[links.nest[link]] += links.share[link] * terms[links.market[link]]
        _close(mean[first:last], sigma, steep, eta)
        for k in range(first, last):
            among, mean[k] = (weight[k] * sigma[k - first], weight[k] * mean[k]) if weight[k] > 0 else (0.0, 0.0)
            producer_term[rows.producer[k]] += among - usual[k] * home_terms[1, good[k]]
        for link in span(links.start, block):
            bought[link] = links.share[link] * mean[links.nest[link]]
        for k in range(first, last):
            extra_domestic[k] = own[k] * mean[k] * home_terms[2, good[k]] - usual[k] * home_terms[3, good[k]]
        block = next_task(worker)

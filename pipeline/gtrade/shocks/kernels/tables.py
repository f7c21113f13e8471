"""Passes over the whole table of inputs (origin, sector, place, buyer), which a solve makes once."""

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.numerics.compiled import ANY_ORDER, Worker, inlined, loop, next_task, threaded

ALIKE = 1e-13
"""The relative difference between two shares that is only rounding."""


@threaded
@loop(fastmath=ANY_ORDER)
def factorise(worker: Worker, flows: Floats, sold: Floats, mix: Floats, alike: Bools) -> None:
    """Fill `sold` (origin, sector, place), and `mix` (sector, place, buyer) with buyers' shares of the first seller.

    `alike` (sector, place) must be true. It turns false where buyers take other shares of another seller's sales.
    """
    (origins, sectors, places, buyers), j = flows.shape, next_task(worker)
    while j < sectors:
        for m in range(origins):
            for n in range(places):
                bought, shares, total, known = flows[m, j, n], mix[j, n], 0.0, 0.0
                for b in range(buyers):
                    total += bought[b]
                    known += shares[b]
                sold[m, j, n] = total
                if total and not known:
                    for b in range(buyers):
                        shares[b] = bought[b] / total
                elif total and alike[j, n]:
                    unlike = 0
                    for b in range(buyers):
                        unlike += abs(total * shares[b] - bought[b]) > ALIKE * bought[b]
                    alike[j, n] = unlike == 0
        j = next_task(worker)


@threaded
@loop()
def multiply_out(worker: Worker, sold: Floats, mix: Floats, flows: Floats) -> None:
    """The inverse of `factorise`."""
    (origins, sectors, places, buyers), m = flows.shape, next_task(worker)
    while m < origins:
        for j in range(sectors):
            for n in range(places):
                total, bought, shares = sold[m, j, n], flows[m, j, n], mix[j, n]
                for b in range(buyers):
                    bought[b] = total * shares[b]
        m = next_task(worker)


@threaded
@loop()
def zero_below(worker: Worker, flows: Floats, share: float, old: Floats) -> None:
    """Set to zero the `flows` that are below this share of the `old` ones. Both are (origin, any)."""
    m = next_task(worker)
    while m < len(flows):
        for cell in range(flows.shape[1]):
            if flows[m, cell] < share * old[m, cell]:
                flows[m, cell] = 0
        m = next_task(worker)


@inlined()
def _multiply(amounts: Floats, factors: Floats) -> None:
    for b in range(len(factors)):
        amounts[b] *= factors[b]


def basket_shares(
    flows: Floats, price: Floats, start: Ints, origin: Ints, share: Floats, sector_share: Floats, spending: Floats
) -> None:
    """Fill the last three fields of `Baskets`, in one pass over the table."""
    _basket_shares(flows, price, start, origin, share, sector_share, spending, np.empty(spending.shape[1]))


@loop()
def _basket_shares(
    flows: Floats, price: Floats, start: Ints, origin: Ints, share: Floats, sector_share: Floats, spending: Floats,
    scale: Floats,
) -> None:  # fmt: skip
    places, sectors, buyers = sector_share.shape
    for n in range(places):
        for j in range(sectors):
            for row in range(start[n * sectors + j], start[n * sectors + j + 1]):
                bought, unit = flows[origin[row], j, n], price[origin[row], j, n]
                for b in range(buyers):
                    share[row, b] = bought[b] * unit
                    sector_share[n, j, b] += share[row, b]
            for b in range(buyers):
                spending[n, b] += sector_share[n, j, b]
        for b in range(buyers):
            scale[b] = 1 / spending[n, b] if spending[n, b] else 0.0
        for row in range(start[n * sectors], start[(n + 1) * sectors]):
            _multiply(share[row], scale)
        for j in range(sectors):
            _multiply(sector_share[n, j], scale)


@loop()
def basket_purchases(start: Ints, origin: Ints, share: Floats, appeal: Floats, pull: Floats, flows: Floats) -> None:
    """B.15, buyer by buyer: fill `flows` (origin, sector, place, buyer), given each nest's `pull`."""
    places, sectors, buyers = pull.shape
    for n in range(places):
        for j in range(sectors):
            for row in range(start[n * sectors + j], start[n * sectors + j + 1]):
                bought = flows[origin[row], j, n]
                for b in range(buyers):
                    bought[b] = pull[n, j, b] * share[row, b] * appeal[row]

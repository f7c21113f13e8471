"""Passes over the whole table of inputs (origin, sector, place, buyer), which a solve makes once."""

from typing import NamedTuple

import numpy as np

from gtrade.numerics.arrays import Bools, Floats
from gtrade.numerics.compiled import ANY_ORDER, Worker, loop, next_task, threaded, threads_for

ALIKE = 1e-12
"""What is only rounding, in the relative gaps of all buyers together from their common shares."""


class Factors(NamedTuple):
    """Flows as a product, which they are if all of a place's buyers have the same shares of origins."""

    sold: Floats
    """To all buyers together. (origin, sector, place)"""
    mix: Floats
    """Each buyer's share of that. (sector, place, buyer)"""
    exact: Bools
    """Where the product holds. (place,)"""


def factorise(flows: Floats) -> Factors:
    flows = np.require(flows, float, ["C"])
    factors = Factors(np.empty(flows.shape[:3]), np.zeros(flows.shape[1:]), np.ones(flows.shape[2], dtype=bool))
    _factorise(flows, np.empty(factors.mix.shape), np.zeros(flows.shape[1:3], dtype=bool), factors)
    return factors


@loop(fastmath=ANY_ORDER)
def _factorise(flows: Floats, inverse: Floats, known: Bools, factors: Factors) -> None:
    """A nest's first seller makes its mix `known`, and every later one is held against that."""
    (origins, sectors, places, buyers), (sold, mix, exact) = flows.shape, factors
    for m in range(origins):
        for j in range(sectors):
            for n in range(places):
                bought, total = flows[m, j, n], 0.0
                for b in range(buyers):
                    total += bought[b]
                sold[m, j, n] = total
            for n in range(places):
                bought, shares, per_share, total, gaps = flows[m, j, n], mix[j, n], inverse[j, n], sold[m, j, n], 0.0
                if total and not known[j, n]:
                    known[j, n] = True
                    for b in range(buyers):
                        shares[b], per_share[b] = bought[b] / total, abs(total / bought[b]) if bought[b] else 1e300
                elif total and exact[n]:
                    for b in range(buyers):
                        gaps += abs(bought[b] - total * shares[b]) * per_share[b]
                    exact[n] = gaps <= ALIKE * abs(total)


def multiply_out(sold: Floats, mix: Floats) -> Floats:
    """The inverse of `factorise`."""
    flows = np.empty((len(sold), *mix.shape))
    with threads_for(flows.size):
        _multiply_out(
            sold.reshape(len(sold), -1), mix.reshape(-1, mix.shape[2]), flows.reshape(len(sold), -1, mix.shape[2])
        )
    return flows


@threaded
@loop()
def _multiply_out(worker: Worker, sold: Floats, mix: Floats, flows: Floats) -> None:
    m = next_task(worker)
    while m < len(flows):
        for nest in range(len(mix)):
            total, bought, shares = sold[m, nest], flows[m, nest], mix[nest]
            for b in range(len(shares)):
                bought[b] = total * shares[b]
        m = next_task(worker)

"""Improve an ordering by local search: move each firm in turn to its best place among its trading partners."""

import numpy as np
from scipy import sparse

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import kernel

VISITS = 12_000_000
"""The search's budget, in links looked at. Counting work instead of time keeps the result reproducible."""
MIN_PASSES, MAX_PASSES = 3, 1500
SHAKEN = 8
SHELL_GAPS = (44_842, 8929, 1750, 301, 57, 10, 1)


def improve(weights: sparse.csr_array, order: Ints, rng: np.random.Generator) -> Ints:
    """An ordering with no more violating weight than `order`.

    A large network gets a few passes. A small one reaches a local optimum within the budget, and spends the
    rest on throwing a few firms to random places and descending again, keeping the result if it is no worse.
    """
    # Numbering firms by their place leaves each one's partners almost sorted from the start.
    ordered = weights[order].tocsc()[:, order].tocsr()
    net = (ordered - ordered.T).tocsr()
    starts, partners = net.indptr.astype(np.int64), net.indices.astype(np.uint32)
    firms = len(order)
    passes = int(np.clip(VISITS / max(net.nnz, 1), MIN_PASSES, MAX_PASSES))
    negligible = 1e-12 * weights.sum()

    place = np.arange(firms, dtype=float)
    best, lowest = place.copy(), np.inf
    for remaining in reversed(range(passes)):
        gain = _sift(starts, partners, net.data, place, rng.uniform(0.25, 0.75, firms))
        place[np.argsort(place, kind="stable")] = np.arange(firms)
        if gain <= negligible or not remaining:
            violating = _net_violating(starts, partners, net.data, place)
            if violating <= lowest:
                best, lowest = place.copy(), violating
            if lowest == 0:
                break
            place = best.copy()
            place[rng.integers(firms, size=SHAKEN)] = rng.uniform(-1, firms, SHAKEN)
    return order[np.argsort(best)]


@kernel()
def _sift(starts: Ints, partners: Ints, net_sales: Floats, place: Floats, fraction: Floats) -> float:
    """Move each firm to its best gap between partners, a `fraction` of the way across. Return the weight saved.

    Places are real numbers, so a move shifts no one else. Passing a partner adds the net sales to it to the
    violating weight, which makes the best gap the one with the lowest running sum.
    """
    saved, places = 0.0, np.empty(len(place))
    for firm in range(len(place)):
        first, count = starts[firm], starts[firm + 1] - starts[firm]
        if count == 0:
            continue
        for k in range(count):
            places[k] = place[partners[first + k]]
        _sort(places, partners, net_sales, first, count)

        running, current, lowest, target = 0.0, 0.0, 0.0, places[0] - fraction[firm]
        for k in range(count):
            running += net_sales[first + k]
            if places[k] < place[firm]:
                current = running
            if running < lowest:
                following = places[k + 1] if k + 1 < count else places[k] + 1
                between = places[k] + fraction[firm] * (following - places[k])
                if places[k] < between < following:
                    lowest, target = running, between
        if lowest <= current:
            saved += current - lowest
            place[firm] = target
    return saved


@kernel()
def _sort(places: Floats, partners: Ints, net_sales: Floats, first: int, count: int) -> None:
    """Sort one firm's links by the partner's place, with Shell's method: the last pass left them almost sorted."""
    for gap in SHELL_GAPS:
        for k in range(gap, count):
            place, partner, net = places[k], partners[first + k], net_sales[first + k]
            slot = k
            while slot >= gap and places[slot - gap] > place:
                places[slot] = places[slot - gap]
                partners[first + slot] = partners[first + slot - gap]
                net_sales[first + slot] = net_sales[first + slot - gap]
                slot -= gap
            places[slot], partners[first + slot], net_sales[first + slot] = place, partner, net


@kernel()
def _net_violating(starts: Ints, partners: Ints, net_sales: Floats, place: Floats) -> float:
    """Violating weight, less the part that two-way trade makes unavoidable."""
    total = 0.0
    for firm in range(len(place)):
        for link in range(starts[firm], starts[firm + 1]):
            total += max(net_sales[link], 0.0) * (place[partners[link]] < place[firm])
    return total

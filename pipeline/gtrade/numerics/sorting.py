"""Sort and renumber small whole numbers in linear time."""

import numpy as np

from gtrade.numerics.arrays import Ints
from gtrade.numerics.compiled import kernel


def counting_order(*keys: Ints) -> Ints:
    """The stable order of rows by keys that count from 0, the first key mattering most."""
    order: Ints = np.arange(len(keys[0]), dtype=np.int32)
    for key in reversed(keys):
        counts = _counts(key, int(key.max(initial=0)) + 1)
        order = _scatter(key, order, np.cumsum(counts) - counts, np.empty_like(order))
    return order


def renumber(codes: Ints) -> tuple[Ints, Ints]:
    """The distinct codes in order, and each code's position among them, in its type: `np.unique` without a sort."""
    used = _counts(codes, int(codes.max(initial=0)) + 1) > 0
    return np.flatnonzero(used), codes if used.all() else (np.cumsum(used) - 1).astype(codes.dtype)[codes]


@kernel()
def _counts(key: Ints, size: int) -> Ints:
    """`np.bincount`, which would first copy the keys as 64-bit integers."""
    counts = np.zeros(size, dtype=np.int32)
    for value in key:
        counts[value] += 1
    return counts


@kernel()
def _scatter(key: Ints, rows: Ints, place: Ints, ordered: Ints) -> Ints:
    """One pass of a counting sort, given the `place` where each key's rows start."""
    for row in rows:
        ordered[place[key[row]]] = row
        place[key[row]] += 1
    return ordered

"""Sort and renumber small whole numbers in linear time."""

import numpy as np

from gtrade.numerics.arrays import Ints
from gtrade.numerics.compiled import kernel


def counting_order(*keys: Ints) -> Ints:
    """The stable order of rows by keys that count from 0, the first key mattering most."""
    order: Ints = np.arange(len(keys[0]), dtype=np.int32)
    for key in reversed(keys):
        order = _scatter(key, order, _counts(key, int(key.max(initial=0)) + 1))
    return order


def renumber(codes: Ints) -> tuple[Ints, Ints]:
    """The distinct codes in order, and each code's position among them: `np.unique` without a sort."""
    used = _counts(codes, int(codes.max(initial=0)) + 1) > 0
    if used.all():
        return np.arange(len(used)), codes.astype(np.int32, copy=False)
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[codes]


@kernel()
def _counts(key: Ints, size: int) -> Ints:
    """`np.bincount`, which would first copy the keys as 64-bit integers."""
    counts = np.zeros(size, dtype=np.int32)
    for value in key:
        counts[value] += 1
    return counts


@kernel()
def _scatter(key: Ints, rows: Ints, counts: Ints) -> Ints:
    """One pass of a counting sort."""
    place, ordered = np.empty_like(counts), np.empty_like(rows)
    filled = 0
    for value in range(len(counts)):
        place[value] = filled
        filled += counts[value]
    for row in rows:
        ordered[place[key[row]]] = row
        place[key[row]] += 1
    return ordered

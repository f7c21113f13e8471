"""Array types, and arithmetic that treats empty cells as empty."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]


def ratio(numerator: ArrayLike, denominator: ArrayLike, empty: float = 0.0) -> Floats:
    """numerator / denominator, and `empty` where the denominator is 0."""
    top, bottom = np.asarray(numerator, float), np.asarray(denominator, float)
    quotient = np.empty(np.broadcast(top, bottom).shape)
    if np.count_nonzero(filled := bottom != 0) == bottom.size:  # Dividing only where it holds is several times slower.
        return np.divide(top, bottom, out=quotient)
    quotient.fill(empty)
    return np.divide(top, bottom, out=quotient, where=filled)


def starts(sizes: Ints) -> Ints:
    """Where runs of these sizes begin, one after the other, and where the last ends."""
    begins = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=begins[1:])
    return begins


def sum_by(group: Ints, values: ArrayLike, size: int) -> Floats:
    """The sum of `values` in each group from 0 to `size` - 1."""
    return np.bincount(group, weights=np.asarray(values, float), minlength=size).astype(float, copy=False)

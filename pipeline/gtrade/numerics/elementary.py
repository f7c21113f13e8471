"""Exponentials and logarithms that a compiled loop can take eight at a time.

numba calls the C library's one by one, which is several times slower. These are right to two units in the last place.
"""

import math

import numpy as np

from gtrade.numerics.compiled import inlined

_exact = inlined(fastmath={"contract"})  # Otherwise they would inherit their caller's freedom to reorder sums.

LN2, LN2_HIGH, LN2_LOW = math.log(2), 0.6931471803691238, 1.9082149292705877e-10
"""ln 2, and two parts of it. The first has so few bits that its product with an exponent is exact."""
ROUNDER = 1.5 * 2**52
"""Adding it rounds a number to a whole one, which is then in the sum's lowest bits."""
ROUNDER_BITS, ROOT_HALF_BITS = (int(np.float64(value).view(np.int64)) for value in (ROUNDER, math.sqrt(0.5)))
EXP_SERIES = tuple((1 / math.factorial(k), 1 / math.factorial(k + 1)) for k in range(12, 1, -2))
"""In pairs of an even and an odd power, which halves the chain of operations that wait for each other."""
LOG_SERIES = tuple(2 / k for k in range(21, 1, -2))


@_exact
def _bits(x: float) -> int:
    return int(np.float64(x).view(np.int64))


@_exact
def _from_bits(bits: int) -> np.float64:
    return np.int64(bits).view(np.float64)


@_exact
def _two_to_the(k: int) -> float:
    return _from_bits((k + 1023) << 52)


@_exact
def _reduced(x: float, lowest: float) -> tuple[int, float]:
    """k and y such that exp(x) = 2^k (1 + y), with y near 0. An x below `lowest` counts as that."""
    x = lowest if x < lowest else 710.0 if x > 710 else x
    rounded = x * (1 / LN2) + ROUNDER
    k = rounded - ROUNDER
    rest, series = x - k * LN2_HIGH - k * LN2_LOW, 0.0
    for even, odd in EXP_SERIES:
        series = series * (rest * rest) + (even + odd * rest)
    return _bits(rounded) - ROUNDER_BITS, rest + rest * rest * series


@_exact
def exp(x: float) -> float:
    k, y = _reduced(x, -746.0)
    return (1 + y) * _two_to_the(k >> 1) * _two_to_the(k - (k >> 1))


@_exact
def expm1(x: float) -> float:
    k, y = _reduced(x, -50.0)
    half = _two_to_the(k - 1)
    return 2 * (half * y + (half - 0.5))


@_exact
def log(x: float) -> float:
    """With x = 2^k (1 + f) and s = f/(2 + f), it is k ln 2 + 2 artanh s."""
    tiny = x < 1e-300
    bits = _bits(x * 2.0**64 if tiny else x)
    exponent = (bits - ROOT_HALF_BITS) >> 52
    f = _from_bits(bits - (exponent << 52)) - 1
    k = _from_bits(exponent + ROUNDER_BITS) - (ROUNDER + 64 if tiny else ROUNDER)
    s, series = f / (2 + f), 0.0
    for coefficient in LOG_SERIES:
        series = (series + coefficient) * (s * s)
    value = k * LN2_HIGH + (f - (s * (f - series) - k * LN2_LOW))
    return value if (x > 0) & (x < np.inf) else -np.inf if x == 0 else x if x > 0 else np.nan


@_exact
def log_of_sum(large: float, small: float) -> float:
    """log(large + small), without losing what rounding the sum drops of `small`. With `large` at 1 it is log1p."""
    total = large + small
    dropped = (small - (total - large)) / total
    return log(total) + (dropped if abs(dropped) < 1 else 0.0)

"""Logs and exponentials of millions of firms, to within a few units in the last place.

They are most of the cost of drawing an economy. NumPy computes them one at a time unless the processor has AVX-512,
whereas these loops have no call and no branch, so the compiler does several at once. Unlike those of
`numerics.elementary` they need not handle infinities, and their last digits are part of what a seed draws.
"""

import math

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import kernel

LOG_2 = math.log(2)
# log 2 in two parts, of which the first has so few digits that its whole multiples are exact.
LOG_2_HIGH, LOG_2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
ROUNDER = 1.5 * 2.0**MANTISSA_BITS
"""Adding this rounds a number to a whole one, and leaves that in the lowest bits."""
ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
LARGEST_EXPONENT = 700.0
EXP_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))
ATANH_SERIES = tuple(2 / power for power in range(19, 0, -2))


@kernel(fastmath={"contract"})
def scaled_exp(values: Floats, scale: float, out: Floats) -> None:
    """exp(scale × values), as 2^k e^r with |r| ≤ ½ log 2."""
    for index in range(len(values)):
        x = min(max(scale * values[index], -LARGEST_EXPONENT), LARGEST_EXPONENT)
        rounded = x * (1 / LOG_2) + ROUNDER
        rest = x - (rounded - ROUNDER) * LOG_2_HIGH - (rounded - ROUNDER) * LOG_2_LOW
        series = 0.0
        for coefficient in EXP_SERIES:
            series = series * rest + coefficient
        power = (np.float64(rounded).view(np.int64) + EXPONENT_BIAS) << MANTISSA_BITS
        out[index] = series * np.int64(power).view(np.float64)


@kernel(fastmath={"contract"})
def log_in_place(values: Floats) -> None:
    """Of positive numbers, as k log 2 + log m with m between √½ and √2, and log m = 2 atanh((m − 1)/(m + 1))."""
    for index in range(len(values)):
        bits = np.float64(values[index]).view(np.int64)
        power = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS
        mantissa = np.int64(bits - (power << MANTISSA_BITS)).view(np.float64)
        odds = (mantissa - 1) / (mantissa + 1)
        series = 0.0
        for coefficient in ATANH_SERIES:
            series = series * (odds * odds) + coefficient
        values[index] = np.int32(power) * LOG_2 + series * odds


@kernel()
def accumulate(values: Floats, total: float) -> float:
    """Running sums in place, from `total` on. It returns the last."""
    for index in range(len(values)):
        values[index] = total = total + values[index]
    return total

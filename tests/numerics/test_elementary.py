"""The vectorised exponentials and logarithms are NumPy's to the last places, at the edges too."""

import numba
import numpy as np
import pytest

from gtrade.numerics.compiled import ANY_ORDER
from gtrade.numerics.elementary import exp, expm1, log, log_of_sum


@numba.njit(fastmath=ANY_ORDER, error_model="numpy")
def ours(values, results):
    for at in range(len(values)):
        x = values[at]
        results[at, 0], results[at, 1], results[at, 2], results[at, 3] = exp(x), expm1(x), log(x), log_of_sum(1.0, x)


RNG = np.random.default_rng(0)
EDGES = [0, -1, 1, 709.7, 709.8, 711, -708.5, -745, -747, 5e-324, 1e-310, 1.7e308, np.inf, -np.inf, np.nan, -2]
CASES = {
    "near 0": RNG.normal(size=20_000),
    "near 1": 1 + RNG.normal(size=20_000) * 10 ** RNG.uniform(-15, 0, 20_000),
    "all that has an exponential": RNG.uniform(-750, 715, 20_000),
    "every size": RNG.choice([-1, 1], 20_000) * 10 ** RNG.uniform(-300, 308, 20_000),
    "edges": np.array(EDGES * 5),
}


@pytest.mark.parametrize("case", CASES)
def test_they_are_within_two_units_in_the_last_place(case):
    ours(values := CASES[case], results := np.empty((len(values), 4)))
    with np.errstate(all="ignore"):
        expected = np.column_stack([function(values) for function in (np.exp, np.expm1, np.log, np.log1p)])
    finite = np.isfinite(expected)
    np.testing.assert_array_equal(results[~finite], expected[~finite])
    assert (np.abs(results[finite] - expected[finite]) <= 2 * np.spacing(np.abs(expected[finite]))).all()

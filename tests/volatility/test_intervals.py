import numpy as np
import pytest

from gtrade import InputError
from gtrade.volatility.intervals import lag_rule, long_run_variance, standard_deviation

SERIES = np.array([2, -1, 3, 0, -4, 1, 5, 2, -2, 0, 1, -3, 4, 2, -1, 0, 3]) / 100


def terms(series):
    return (series - series.mean()) ** 2 - series.var(ddof=1)


def test_known_series():
    variances = [long_run_variance(terms(SERIES), lags) for lags in range(3)]
    assert variances == pytest.approx([4.607417e-7, 2.824613e-7, 3.211746e-7], rel=0, abs=1e-13)
    found = standard_deviation(SERIES)
    assert (found.value, found.lags) == (pytest.approx(0.02443479, abs=1e-8), 1)
    assert found.error == pytest.approx(2.637646e-3, abs=1e-9)
    assert 2 * found.value * found.error == pytest.approx(1.289006e-4, abs=1e-10)


def test_the_lag_rule_rounds():
    assert [lag_rule(length) for length in (2, 17, 37, 38, 100)] == [0, 1, 1, 2, 2]


def test_a_negative_long_run_variance_falls_back_to_no_lags():
    series = np.array([0, 1, 0, -1] * 4 + [0])
    assert long_run_variance(terms(series), 1) == pytest.approx(-0.001041667, abs=1e-9)
    found = standard_deviation(series)
    assert found == standard_deviation(series, lags=0)
    assert found.error > 0


def test_scaling_and_averaging():
    one, scaled = standard_deviation(SERIES), standard_deviation(-3 * SERIES)
    both = standard_deviation([SERIES, -3 * SERIES])
    assert (scaled.value, scaled.error) == pytest.approx((3 * one.value, 3 * one.error))
    assert (both.value, both.error) == pytest.approx((2 * one.value, 2 * one.error))
    assert standard_deviation(np.zeros(5)).interval == (0, 0)


@pytest.mark.parametrize(("series", "length", "coverage"), [(1, 17, 0.85), (1, 200, 0.94), (5, 200, 0.94)])
def test_coverage(series, length, coverage):
    rng = np.random.default_rng(0)
    draws = 0.6 * rng.normal(size=(2000, 1, length)) + 0.8 * rng.normal(size=(2000, series, length))
    low, high = np.array([standard_deviation(draw).interval for draw in draws]).T
    assert np.mean((low < 1) & (high > 1)) == pytest.approx(coverage, abs=0.025)


def test_too_many_lags():
    with pytest.raises(InputError, match="16 lags needs 18 growth rates"):
        standard_deviation(SERIES, lags=16)

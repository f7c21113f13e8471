"""Appendix C.3: the standard error of a sample standard deviation, allowing for serial correlation."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, ratio

NORMAL_95 = 1.959963984540054


@dataclass(frozen=True)
class Deviation:
    """A standard deviation with its standard error."""

    value: float
    error: float
    lags: int
    """The q that was used. It is 0 if the q asked for made (C.7) negative."""

    @property
    def interval(self) -> tuple[float, float]:
        """95%, and not below zero."""
        return max(self.value - NORMAL_95 * self.error, 0.0), self.value + NORMAL_95 * self.error


def lag_rule(length: int) -> int:
    """q + 1 ≈ 0.75 T^(1/3), to the nearest whole number."""
    return max(round(0.75 * float(np.cbrt(length))) - 1, 0)


def long_run_variance(terms: Floats, lags: int) -> float:
    """ξ² of (C.7), where `terms` are the squared deviations less s². Its divisors allow a negative result."""
    length = len(terms)
    covariances = (terms[: length - k] @ terms[k:] / (length - k - 1) for k in range(lags + 1))
    return float(sum((2 * (1 - k / (lags + 1)) if k else 1) * covariance for k, covariance in enumerate(covariances)))


def standard_deviation(series: ArrayLike, lags: int | None = None) -> Deviation:
    """s of a series, or the mean of s over several series of the same years.

    By (C.4) and the delta method se(s) = √(ξ²/T) / 2s, not the ξ²/√T of the text. For a mean, each year's terms
    are averaged first, which allows for any correlation between the series.

    Args:
        series: Growth rates. (T,) or (series, T)
        lags: q of (C.7). Left out, it follows the paper's rule.

    Returns:
        The standard deviation with its error and interval, in the unit of the series.
    """
    try:
        values = np.atleast_2d(np.asarray_chkfinite(series, dtype=float))
    except (TypeError, ValueError):
        raise InputError("A series must hold only finite numbers. Drop its blanks.") from None
    if values.ndim > 2 or not (lags is None or (isinstance(lags, Integral) and lags >= 0)):
        raise InputError("Give one series or a matrix of them, and a whole number of lags from 0.")
    length = values.shape[1]
    lags = lag_rule(length) if lags is None else lags
    if length < lags + 2:
        remedy = "Lower volatility.lags" if length > 1 else "Give a longer series"
        raise InputError(f"A standard error with {lags} lags needs {lags + 2} growth rates, not {length}. {remedy}.")
    variance = values.var(axis=1, ddof=1, keepdims=True)
    squares = (values - values.mean(axis=1, keepdims=True)) ** 2
    terms = ratio(squares - variance, 2 * np.sqrt(variance)).mean(axis=0)
    if long_run_variance(terms, lags) < 0:
        lags = 0
    return Deviation(float(np.sqrt(variance).mean()), float(np.sqrt(long_run_variance(terms, lags) / length)), lags)

"""Whether a series is what it is given as: growth in percent, or a level."""

import numpy as np
import pandas as pd

from gtrade.checks import stop, warn

FASTEST = 25
"""Percent a year. The median country-year is nowhere near it."""
SLOWEST = 0.25
"""Percent a year. Some countries' GDP always moves by more."""
MOST_FILLED = 0.25
"""The share of foreign countries' value added that may lack a series."""
_RATES = "Download GDP growth (annual %), the indicator NY.GDP.MKTP.KD.ZG"


def check_rates(file: str, percent: pd.DataFrame) -> None:
    """Growth in percent, with a row for each country and a column for each year."""
    values, changes = (frame.stack().dropna().to_numpy() for frame in (percent, percent.diff(axis=1).abs()))
    if not len(values):
        return
    typical = np.median(np.abs(values))
    # Logs of levels are small, but they barely change. So do growth factors such as 1.02.
    steady = len(changes) > 2 and values.min() > 0 and 0 < np.median(changes) < 0.04 * typical
    if typical > FASTEST or (steady and typical > 6):
        stop("levels-as-growth", f"{file} holds levels, not growth: its median figure is {typical:,.0f}", _RATES)
    elif steady and abs(typical - 1) < 0.1:
        stop("growth-units", f"{file} seems to hold factors such as 1.02, not growth in percent", _RATES)
    elif 0 < np.quantile(np.abs(values), 0.9) < SLOWEST:
        stop("growth-units", f"{file} seems to hold fractions such as 0.02, not growth in percent", _RATES)


def check_levels(file: str, growth: pd.Series) -> None:
    """The net growth that was worked out from what should be levels."""
    if growth.notna().any() and (typical := 100 * growth.abs().median()) > FASTEST:
        cause = f"In {file}, rtfpna changes by {typical:,.0f}% in the median year, so it may be growth and not a level"
        stop("growth-as-levels", cause, "Give the index as the Penn World Table has it")


def check_coverage(file: str, weight: pd.Series, covered: np.ndarray) -> None:
    """Which foreign countries have a figure in any year, and their value added by name."""
    if (share := weight[~covered].sum() / max(weight.sum(), np.finfo(float).tiny)) > MOST_FILLED:
        names = ", ".join(weight[~covered].nlargest(5).index)
        warn(
            "growth-missing", f"{file} lacks countries such as {names}, which take the others' mean", "Add them", share
        )

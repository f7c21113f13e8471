"""Appendix B.3: home's growth from the shocks that other countries really had."""

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.shocks.exhibits.responses import PARTS

PERIODS = ((1975, 2014), (1991, 2007), (1995, 2007))
"""The paper's table gives the second, and its text the third."""


def induced_growth(elasticities: pd.DataFrame, growth: pd.DataFrame, *, per_gdp: bool) -> pd.DataFrame:
    """B.18 to B.20: equation (3) in each year, in percent.

    `elasticities` has a row for each foreign country, with those of `PARTS` and of its `own_gdp` to its productivity.
    `growth` (year, country) is of productivity, or with `per_gdp` of GDP. Firms' responses are linear in it,
    so their mean and granular residual are too.
    """
    by_country = (
        elasticities[list(PARTS)].div(elasticities["own_gdp"], axis=0) if per_gdp else elasticities[list(PARTS)]
    )
    return 100 * growth[by_country.index] @ by_country


def deviations(series: pd.DataFrame) -> pd.DataFrame:
    """The standard deviation of each column, indexed by year, over the `years` that it has of each period."""
    within = {f"{first}–{last}": series.dropna().loc[first:last] for first, last in PERIODS}
    if max(map(len, within.values())) < 2:
        raise InputError(f"The growth series need at least two years between {np.min(PERIODS)} and {np.max(PERIODS)}.")
    rows = [{"period": period, "years": len(part), **part.std()} for period, part in within.items()]
    return pd.DataFrame(rows)

"""When a panel gives a decomposition that should not be taken at face value."""

import numpy as np

from gtrade.checks import warn
from gtrade.volatility.growth import Growth
from gtrade.volatility.shocks import Shocks

FEWEST_PERIODS = 5
LARGE_TURNOVER = 0.25
"""Of log growth in one year, from units that enter, leave or are trimmed."""
LOW_COVERAGE = 0.5
MANY_LONE_UNITS = 0.25


def warn_of_doubts(growth: Growth, shocks: Shocks, span: int) -> None:
    """Warn of few years, missing years, breaks in coverage, little sales kept, and cells of one unit."""
    years = growth.years
    if len(years) < FEWEST_PERIODS:
        warn(
            "few-periods",
            f"Each variance rests on {len(years)} growth rates in time, and its interval is far too narrow",
            "Give a longer panel" + ", or lower volatility.period_years" * (span > 1),
        )
    if len(missing := np.setdiff1d(np.arange(years[0], years[-1], span), years)):
        warn(
            "years-without-growth",
            f"No growth rate is left for {_listed(missing)}, so the other years are treated as adjacent",
            "Look for a missing year, or a change of identifiers or of currency",
        )
    if (breaks := growth.margins["extensive"].abs().to_numpy() > LARGE_TURNOVER * span).any():
        warn(
            "coverage-break",
            f"Entry, exit and trimming move total sales by over {LARGE_TURNOVER * span:g} in logs in "
            f"{_listed(years[breaks])}, which inflates the extensive margin",
            "Check that the panel covers the same firms in each year, or narrow the years in volatility.sample",
        )
    if growth.coverage < LOW_COVERAGE:
        warn(
            "few-continuing-sales",
            "In the mean year, most sales belong to units that leave or are trimmed, and so enter no variance",
            "Check that identifiers are the same from year to year, or raise volatility.trim",
            1 - growth.coverage,
        )
    if (lone := shocks.cell_weight[shocks.units == 1].sum() / len(years)) > MANY_LONE_UNITS:
        warn(
            "lone-units",
            "Many units are alone in their sector and destination, so their own shocks count as the sector's",
            "Merge sectors with volatility.sample.sector_digits or volatility.sector_map",
            lone,
        )


def _listed(years: np.ndarray) -> str:
    return ", ".join(map(str, years[:5])) + (f" and {len(years) - 5} more" if len(years) > 5 else "")

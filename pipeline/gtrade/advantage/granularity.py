"""Section 5: how much trade is granular. Frames are those of `Simulations.sectors`."""

import numpy as np
import pandas as pd

from gtrade.aliases import forwarding

__getattr__ = forwarding(__name__)


def granular_residual(sectors: pd.DataFrame) -> pd.Series:
    """Γ* of (29)."""
    return sectors["export_share"] - sectors["expected_export_share"]


def is_granular(sectors: pd.DataFrame) -> pd.Series:
    """Γ* > Φ*: most of the sector's exports are its firms' luck."""
    return granular_residual(sectors) > sectors["expected_export_share"]


def decompose(sectors: pd.DataFrame) -> pd.DataFrame:
    """(30) and (31) for each draw. Parts are shares of the variance, and a covariance enters twice.

    Args:
        sectors: `Simulations.sectors`.

    Returns:
        A row for each draw. `granular` and `fundamental` split the variance of export shares, and `size` and
        `log_share` that of log exports.
    """

    def split(first: pd.Series, second: pd.Series) -> list[float]:
        parts = np.cov(first, second)
        return [parts.sum(), *(np.array([parts[0, 0], parts[1, 1], parts[0, 1]]) / parts.sum())]

    rows = []
    for _, draw in sectors.groupby("draw"):
        exporting = draw[draw["export_share"] > 0]
        shares = split(draw["expected_export_share"], granular_residual(draw))
        rows.append(shares + split(np.log(exporting["spending"]), np.log(exporting["export_share"])))
    of_shares = ["share_variance", "fundamental", "granular", "share_covariance"]
    return pd.DataFrame(rows, columns=[*of_shares, "log_variance", "size", "log_share", "log_covariance"])

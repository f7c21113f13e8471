"""Section 5: how much trade is granular, and which sectors are. Frames are those of `Simulations.sectors`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, ratio

PERCENTILES = (5, 25, 75, 95)
LOG_EXPORT_BANDWIDTH, LEADER_BANDWIDTH = 0.15, 0.03
MIN_NEIGHBOURS = 5
"""With less kernel weight than this many simulated sectors, the model says too little to give a probability."""


def granular_residual(sectors: pd.DataFrame) -> pd.Series:
    """Γ* of (29)."""
    return sectors["export_share"] - sectors["expected_export_share"]


def is_granular(sectors: pd.DataFrame) -> pd.Series:
    """Γ* > Φ*: most of the sector's exports are its firms' luck."""
    return granular_residual(sectors) > sectors["expected_export_share"]


def decompose(sectors: pd.DataFrame) -> pd.DataFrame:
    """(30) and (31) for each draw. Parts are shares of the variance, and a covariance enters twice."""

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


def deciles(values: pd.Series, draw: pd.Series) -> pd.Series:
    """From 1 to 10, within each draw."""
    by_draw = values.groupby(draw)
    return ((by_draw.rank(method="first") - 1) * 10 // by_draw.transform("size") + 1).astype(int).rename("decile")


def by_export_decile(sectors: pd.DataFrame) -> pd.DataFrame:
    """Figure 4: granular sectors, and exports and their granular part as shares of all exports (footnote 32)."""
    exports = sectors["spending"] * sectors["export_share"]
    total = exports.groupby(sectors["draw"]).transform("sum") * sectors["draw"].nunique()
    decile = deciles(sectors["export_share"], sectors["draw"])
    return pd.DataFrame(
        {
            "granular_sectors": is_granular(sectors).groupby(decile).mean(),
            "exports": (exports / total).groupby(decile).sum(),
            "granular_exports": (sectors["spending"] * granular_residual(sectors) / total).groupby(decile).sum(),
        }
    ).reset_index()


def regress(outcome: pd.Series, sectors: pd.DataFrame, specifications: Sequence[Sequence[str]]) -> pd.DataFrame:
    """Tables 4, 6 and 8: least squares with a constant, pooled over draws. A row for each `column` and `term`.

    All columns use the same sectors: those with the outcome, and with a local firm in both countries.
    """
    proxies = sectors.assign(log_spending=np.log(sectors["spending"]), log_firms=np.log(sectors["firms"].clip(lower=1)))
    usable = outcome.notna() & sectors["leader_share"].notna() & sectors["foreign_leader_share"].notna()
    centred, rows = outcome[usable].to_numpy() - outcome[usable].mean(), []
    for column, terms in enumerate(specifications, start=1):
        design = proxies.loc[usable, list(terms)].to_numpy()
        design = design - design.mean(axis=0)
        slopes = np.linalg.lstsq(design, centred)[0]
        fit = np.sum((design @ slopes) ** 2) / np.sum(centred**2)
        rows += [(column, term, value) for term, value in zip([*terms, "r_squared"], [*slopes, fit], strict=True)]
    return pd.DataFrame(rows, columns=["column", "term", "value"])


def outstanding(gain: pd.Series, sectors: pd.DataFrame) -> pd.Series:
    """Table 8's outcome: a sector's gain less the mean gain at its fundamental comparative advantage."""
    return gain - gain.groupby(sectors["log_advantage"]).transform("mean")


def bands(x: pd.Series, y: pd.Series, bins: int = 39) -> pd.DataFrame:
    """Mean and percentiles of `y` in bins of `x`. Bins hold equal numbers, but the outer ones are split finer."""
    both = pd.DataFrame({"x": x, "y": y}).dropna()
    edges = both["x"].quantile((1 - np.cos(np.linspace(0, np.pi, bins + 1)[1:-1])) / 2, interpolation="lower")
    grouped = both.groupby(np.searchsorted(edges.to_numpy(), both["x"].to_numpy()))
    spread = {f"p{level}": grouped["y"].quantile(level / 100) for level in PERCENTILES}
    return pd.DataFrame({"x": grouped["x"].mean(), "mean": grouped["y"].mean(), **spread}).reset_index(drop=True)


def extensive_margin(firms: pd.Series, sales: pd.Series) -> float:
    """The slope of log firms on log sales across sectors: the extensive margin's share of the variation."""
    active = (firms > 0) & (sales > 0)
    moments = np.cov(np.log(firms[active]), np.log(sales[active])) if active.sum() > 1 else np.zeros((2, 2))
    return float(ratio(moments[0, 1], moments[1, 1], np.nan))


class GranularOdds:
    """Footnote 34's P(Γ* > Φ* | Λ*, s(1)), by Gaussian kernel regression on simulated sectors."""

    def __init__(self, sectors: pd.DataFrame) -> None:
        known = sectors[(sectors["export_share"] > 0) & sectors["leader_share"].notna()]
        if known.empty:
            raise InputError("No simulated sector both exports and sells at home. Lower fixed_cost or tau.")
        self._log_export, self._leader = np.log(known["export_share"].to_numpy()), known["leader_share"].to_numpy()
        self._granular = is_granular(known).to_numpy(float)

    def at(self, export_share: Floats, leader_share: Floats) -> Floats:
        """The probability for each sector: 0 if it exports nothing, NaN if no simulated sector is like it."""
        probability = np.zeros(len(export_share))
        for sector in np.flatnonzero(export_share > 0):
            weight = self._near_export(export_share[sector]) * self._near_leader(leader_share[sector])
            probability[sector] = _supported(weight @ self._granular, weight.sum())
        return probability

    def grid(self, export_share: Floats, leader_share: Floats) -> Floats:
        """The probability at every pair of values. (export shares, leader shares)"""
        rows, columns = self._near_export(export_share[:, None]), self._near_leader(leader_share[:, None])
        return _supported((rows * self._granular) @ columns.T, rows @ columns.T)

    def _near_export(self, share: Floats) -> Floats:
        return np.exp(-0.5 * ((np.log(share) - self._log_export) / LOG_EXPORT_BANDWIDTH) ** 2)

    def _near_leader(self, share: Floats) -> Floats:
        return np.exp(-0.5 * ((share - self._leader) / LEADER_BANDWIDTH) ** 2)


def observed_export_share(sectors: pd.DataFrame, income_ratio: float) -> pd.Series:
    """Λ* = X/(αY*) in data, where αY is domestic sales plus imports, and Y*/Y is the model's."""
    return sectors["exports"] / ((sectors["domestic_sales"] + sectors["imports"]) * income_ratio)


def _supported(granular: Floats, weight: Floats) -> Floats:
    return np.where(weight >= MIN_NEIGHBOURS, granular / np.maximum(weight, MIN_NEIGHBOURS), np.nan)

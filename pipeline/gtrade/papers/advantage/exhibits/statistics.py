"""Deciles, bands and regressions across simulated sectors. Frames are those of `Simulations.sectors`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.advantage.granularity import granular_residual, is_granular
from gtrade.numerics.arrays import Floats, ratio

PERCENTILES = (5, 25, 75, 95)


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


def density(values: pd.Series, lowest: float, highest: float, bins: int) -> tuple[Floats, Floats]:
    """Bin centres and heights. Values outside the range count towards the total."""
    counts, edges = np.histogram(values.dropna(), bins, (lowest, highest))
    return (edges[:-1] + edges[1:]) / 2, counts / max(values.count(), 1) / np.diff(edges)

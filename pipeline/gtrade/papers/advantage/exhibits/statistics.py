"""Deciles, bands and regressions across simulated sectors. Frames are those of `Simulations.sectors`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.advantage.granularity import granular_residual, is_granular
from gtrade.numerics.arrays import Floats, ratio

PERCENTILES = (5, 25, 75, 95)
HOME_SHARE_BINS = 39


def deciles(values: pd.Series, draw: pd.Series) -> pd.Series:
    """From 1 to 10, within each draw."""
    by_draw = values.groupby(draw)
    return ((by_draw.rank(method="first") - 1) * 10 // by_draw.transform("size") + 1).astype(int).rename("decile")


def by_export_decile(sectors: pd.DataFrame) -> pd.DataFrame:
    """Figure 4: granular sectors, and exports and their granular part as shares of all exports (footnote 32)."""
    return decile_draws(sectors).groupby("decile").mean().reset_index()


def decile_draws(sectors: pd.DataFrame) -> pd.DataFrame:
    """The same in each economy, by `draw` and `decile`."""
    exports, groups = (
        sectors["spending"] * sectors["export_share"],
        [sectors["draw"], deciles(sectors["export_share"], sectors["draw"])],
    )
    total = exports.groupby(sectors["draw"]).transform("sum")
    return pd.DataFrame(
        {
            "granular_sectors": is_granular(sectors).groupby(groups).mean(),
            "exports": (exports / total).groupby(groups).sum(),
            "granular_exports": (sectors["spending"] * granular_residual(sectors) / total).groupby(groups).sum(),
        }
    )


def regress(outcome: pd.Series, sectors: pd.DataFrame, specifications: Sequence[Sequence[str]]) -> pd.DataFrame:
    """Tables 4, 6 and 8: least squares with a constant, pooled over draws. A row for each `column` and `term`.

    All columns use the same sectors: those with the outcome, and with a local firm in both countries.
    """
    frame = _regression_sample(outcome, sectors)
    rows = [
        (column, term, value)
        for column, terms in enumerate(specifications, start=1)
        for term, value in zip([*terms, "r_squared"], _fit(frame[["outcome", *terms]].to_numpy()), strict=True)
    ]
    return pd.DataFrame(rows, columns=["column", "term", "value"])


def regress_each(outcome: pd.Series, sectors: pd.DataFrame, specifications: Sequence[Sequence[str]]) -> pd.DataFrame:
    """The values of `regress` in each draw alone. (draws, its rows)"""
    frame = _regression_sample(outcome, sectors)
    tables = [frame[["outcome", *terms]].to_numpy() for terms in specifications]
    draws = frame.groupby("draw").indices.values()
    return pd.DataFrame([np.concatenate([_fit(table[rows]) for table in tables]) for rows in draws])


def outstanding(gain: pd.Series, sectors: pd.DataFrame) -> pd.Series:
    """Table 8's outcome: a sector's gain less the mean gain at its realised home share, in bins of equal count."""
    bins = (sectors["import_share"].rank(method="first") - 1) * HOME_SHARE_BINS // len(sectors)
    return gain - gain.groupby(bins).transform("mean")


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


def _regression_sample(outcome: pd.Series, sectors: pd.DataFrame) -> pd.DataFrame:
    frame = sectors.assign(
        outcome=outcome, log_spending=np.log(sectors["spending"]), log_firms=np.log(sectors["firms"].clip(lower=1))
    )
    return frame.dropna(subset=["outcome", "leader_share", "foreign_leader_share"])


def _fit(table: Floats) -> Floats:
    """The slopes of the first column on the others and a constant, and then R²."""
    centred = table - table.mean(axis=0)
    outcome, design = centred[:, 0], centred[:, 1:]
    slopes = np.linalg.lstsq(design, outcome)[0]
    return np.append(slopes, ratio(np.sum((design @ slopes) ** 2), np.sum(outcome**2), np.nan))

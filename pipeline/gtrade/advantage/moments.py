"""Table 2's moments. A simulation and a file of firms are measured by this same code."""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.report.notebook import Brief

MOMENTS = {
    "log_firms_mean": "Log number of firms, mean",
    "log_firms_sd": "Log number of firms, standard deviation",
    "log_firms_skew": "Log number of firms, mean over median",
    "top_share": "Domestic share of the largest firm",
    "top3_share": "Domestic share of the three largest",
    "pareto_mean": "Pareto shape of domestic sales, mean",
    "pareto_sd": "Pareto shape of domestic sales, standard deviation",
    "export_ratio_mean": "Exports over domestic sales, mean",
    "export_ratio_sd": "Exports over domestic sales, standard deviation",
    "export_ratio_skew": "Exports over domestic sales, mean over median",
    "mostly_exporting": "Sectors where exports exceed domestic sales",
    "import_share": "Aggregate import share",
    "top_correlation": "Correlation of top share and export ratio",
    "top3_correlation": "Correlation of top-3 share and export ratio",
}
RANGES = (
    dict.fromkeys(MOMENTS, (0.0, np.inf))
    | dict.fromkeys(["top_share", "top3_share", "mostly_exporting", "import_share"], (0.0, 1.0))
    | dict.fromkeys(["top_correlation", "top3_correlation"], (-1.0, 1.0))
)
"""The values that each moment can take."""
PARETO_MIN_FIRMS = 20
"""Smaller sectors get no Pareto shape: their wild estimates would swamp its standard deviation."""


@dataclass(frozen=True)
class SectorStatistics(Brief):
    """What the moments need to know of each sector. Every array is (sectors,)."""

    firms: Ints | Floats
    """Home firms that sell at home."""
    domestic_sales: Floats
    exports: Floats
    imports: Floats
    leader_share: Floats
    """The largest firm's share of home firms' domestic sales (footnote 25)."""
    top3_share: Floats
    pareto_shape: Floats

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> "SectorStatistics":
        return cls(*(frame[field.name].to_numpy() for field in fields(cls)))

    @property
    def moments(self) -> pd.Series:
        """Table 2's moments, by name."""
        return pd.Series(table_2_moments(self), list(MOMENTS))

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(vars(self))

    def take(self, rows: Ints) -> "SectorStatistics":
        return SectorStatistics(*(column[rows] for column in vars(self).values()))


def measure_sectors(sales: Floats, firms: Ints, exports: Floats, imports: Floats) -> SectorStatistics:
    """From positive domestic `sales`, sector after sector and largest first, with `firms` in each sector."""
    start = np.cumsum(firms) - firms
    total = _sector_sums(sales, firms)
    padded = np.append(sales, np.zeros(3))
    leaders = np.array([np.where(firms > rank, padded[start + rank], 0) for rank in range(3)])
    top, top3 = ratio(leaders[0], total, np.nan), ratio(leaders.sum(axis=0), total, np.nan)
    return SectorStatistics(firms, total, exports, imports, top, top3, _pareto_shapes(sales, start, firms))


def measure_firms(sector: Ints, sales: Floats, exports: Floats, imports: Floats) -> SectorStatistics:
    """Measure each sector from its firms, in any order.

    Args:
        sector: Each firm's place in `imports`. (firms,)
        sales: Including exports. (firms,)
        exports: (firms,)
        imports: In the same money unit. (sectors,)

    Returns:
        What `table_2_moments` needs.
    """
    sector, sales, exports, imports = np.asarray(sector), np.asarray(sales), np.asarray(exports), np.asarray(imports)
    if not (len(sector) == len(sales) == len(exports) and np.isin(sector, np.arange(len(imports))).all()):
        raise InputError("Give each firm its sales, its exports, and its sector as a position in imports, from 0.")
    domestic = sales - exports
    order = np.lexsort((-domestic, sector))
    order = order[domestic[order] > 0]
    firms = np.bincount(sector[order], minlength=len(imports))
    return measure_sectors(domestic[order], firms, sum_by(sector, exports, len(imports)), imports)


def table_2_moments(sectors: SectorStatistics) -> Floats:
    """Compute Table 2's moments. Only the import share counts sectors with no firm.

    Args:
        sectors: From `measure_firms`.

    Returns:
        The 14 moments, in order; NaN where one is undefined. `sectors.moments` has them by name.
    """
    import_share = sectors.imports.sum() / (sectors.imports.sum() + sectors.domestic_sales.sum())
    active = sectors.take(np.flatnonzero(sectors.firms))
    if len(active.firms) < 2:
        return np.full(len(MOMENTS), np.nan)
    shapes = active.pareto_shape[np.isfinite(active.pareto_shape)]
    export_ratio = active.exports / active.domestic_sales
    with np.errstate(divide="ignore", invalid="ignore"):
        moments = np.array(
            [
                *_describe(np.log(active.firms)),
                active.leader_share.mean(),
                active.top3_share.mean(),
                *(_describe(shapes)[:2] if len(shapes) > 1 else (np.nan, np.nan)),
                *_describe(export_ratio),
                np.mean(export_ratio > 1),
                import_share,
                *np.asarray(np.corrcoef([export_ratio, active.leader_share, active.top3_share]))[0, 1:],
            ]
        )
    return np.where(np.isfinite(moments), moments, np.nan)


def _describe(values: Floats) -> tuple[float, float, float]:
    return values.mean(), values.std(ddof=1), values.mean() / np.median(values)


def _pareto_shapes(sales: Floats, start: Ints, firms: Ints) -> Floats:
    """Minus the slope of log(rank − ½) on log sales, over the larger half of each sector's firms."""
    used = np.where(firms >= PARETO_MIN_FIRMS, firms // 2, 0)
    rank = np.arange(used.sum()) - np.repeat(np.cumsum(used) - used, used)
    leader = np.repeat(start, used)
    log_sales, log_rank = np.log(sales[leader + rank] / sales[leader]), np.log(rank + 0.5)
    sum_sales, sum_rank = _sector_sums(log_sales, used), _sector_sums(log_rank, used)
    covariance = used * _sector_sums(log_sales * log_rank, used) - sum_sales * sum_rank
    return ratio(-covariance, used * _sector_sums(log_sales**2, used) - sum_sales**2, np.nan)


def _sector_sums(values: Floats, counts: Ints) -> Floats:
    sums = np.zeros(len(counts))
    sums[counts > 0] = np.add.reduceat(values, (np.cumsum(counts) - counts)[counts > 0])
    return sums

"""What a step returns: tidy data, headline numbers, and the tables or figure that show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gtrade.report.tables import Table

if TYPE_CHECKING:
    import pyarrow as pa
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Cells:
    """Says that a tidy table holds aggregates, and so may leave a secure centre once its cells are checked.

    Each row is a cell, with its `n_firms` and `top_share` (see `support`). `values` are the columns to blank
    in a cell that fails. Each entry of `totals` lists columns: rows that agree on them add up to a published
    total, so one blank among them needs a second. An empty entry means the whole table.
    `drawn` says that the exhibit's tables and figure show nothing but these cells.
    """

    table: str
    values: Sequence[str]
    totals: Sequence[Sequence[str]] = ()
    drawn: bool = True


@dataclass(frozen=True)
class Output:
    """The content of an artefact."""

    data: Mapping[str, "pd.DataFrame | pa.Table"] = field(default_factory=dict)
    """Tidy tables, each written as NAME.parquet."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit of each measured column."""
    summary: Mapping[str, Any] = field(default_factory=dict)
    """What `--json` prints."""
    tables: Sequence[Table] = ()
    """Shown in the terminal and the report, and written as Markdown, LaTeX and CSV."""
    figure: "Figure | None" = None
    """Written as PDF and PNG."""
    caption: str = ""
    """How to read the figure."""
    ours: Mapping[str, float] = field(default_factory=dict)
    """Our value of each item that the paper prints, for the scorecard."""
    cells: Sequence[Cells] = ()
    """What `gtrade export` may release. Of results from firm-level records, anything else stays inside."""
    texts: Mapping[str, str] = field(default_factory=dict)
    """Any other files, by name."""


def support(sizes: ArrayLike) -> dict[str, float]:
    """The `n_firms` and `top_share` of a cell, from each firm's contribution to it."""
    size = np.abs(np.asarray(sizes, dtype=float))
    total = size.sum()
    return {"n_firms": int(np.count_nonzero(size)), "top_share": float(size.max() / total) if total else 0.0}


def synthetic_stamp(sources: Sequence[str]) -> str:
    """What every table and figure says of its synthetic inputs."""
    return f"Synthetic data: {', '.join(sources)}." if sources else ""

"""How an exhibit says which of its numbers are aggregates of firms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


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


def support(sizes: ArrayLike) -> dict[str, float]:
    """The `n_firms` and `top_share` of a cell, from each firm's contribution to it."""
    size = np.abs(np.asarray(sizes, dtype=float))
    total = size.sum()
    return {"n_firms": int(np.count_nonzero(size)), "top_share": float(size.max() / total) if total else 0.0}

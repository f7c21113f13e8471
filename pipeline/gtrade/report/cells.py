"""How an exhibit says which of its numbers are aggregates of firms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

COUNT = "firms"


@dataclass(frozen=True)
class Sum:
    """Says that a table's numbers rest on a measure summed over sets of firms, as levels, shares or means.

    `Sum("value added", "firms", "weight", by={"sector": "sector"})`: each row rests on the sum of `weight` over the
    records of its sector, and on the sum over all sectors, which is taken to be known.
    """

    measure: str
    """Its name in every exhibit of these firms, whatever the unit or year. `COUNT` is the number of firms."""
    records: str
    """A table with a `firm_id`, which stays inside: NAME in this artefact, or RULE/NAME upstream."""
    amount: str | None = None
    """The records' column that is summed. Without one, firms are counted."""
    by: Mapping[str, str] = field(default_factory=dict)
    """Each key of the table, with the records' column that it matches. Without any, a row rests on all the firms."""
    among: Mapping[str, Any] = field(default_factory=dict)
    """Only the records with this value, or one of this list, in each of these columns."""
    rows: Mapping[str, Any] = field(default_factory=dict)
    """Only the table's rows with this value, or one of this list, in each of these columns."""
    columns: Sequence[str] = ()
    """Only these of the table's values."""


@dataclass(frozen=True)
class Cells:
    """Says that a tidy table holds aggregates, and so may leave a secure centre once its cells are checked.

    `values` are the columns that come from firms' records; all others leave as they are. A number is blank if any of
    the `sums` that it rests on is hidden. Unless one of them gives it a group, it is also judged by its row's
    `n_firms` and `top_share` (see `support`), which is all that an estimate from the whole sample needs.
    `drawn` says that the exhibit's tables and figure show nothing but these cells.
    `totals` lists the keys on which rows add up, for `disclosure.suppression`. Such a table needs `sums` to leave.
    """

    table: str
    values: Sequence[str]
    totals: Sequence[Sequence[str]] = ()
    drawn: bool = True
    sums: Sequence[Sum] = ()


def support(sizes: ArrayLike) -> dict[str, float]:
    """The `n_firms` and `top_share` of a cell, from each firm's contribution to it."""
    size = np.abs(np.asarray(sizes, dtype=float))
    total = size.sum()
    return {"n_firms": int(np.count_nonzero(size)), "top_share": float(size.max() / total) if total else 0.0}

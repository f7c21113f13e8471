"""Protect one table by itself, from its `n_firms` and `top_share`. `gtrade export` protects all tables together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.report.cells import Cells
from gtrade.report.disclosure.rule import PRIMARY, RELEASED, SECONDARY, Rule
from gtrade.settings.export import Disclosure

SUPPORT = ["n_firms", "top_share"]


def suppression(table: pd.DataFrame, cells: Cells, rule: Disclosure) -> np.ndarray:
    """Each row's status. `PRIMARY` breaks the rule; `SECONDARY` would give a primary cell away through a total.

    A cell that does not say how many firms it holds is taken to break the rule. An empty cell breaks none.
    """
    firms, top_share = (table[name].to_numpy(dtype=float) for name in SUPPORT)
    applied = Rule.of(rule)
    primary = applied.may_break(firms, top_share)
    size = pd.to_numeric(table[cells.values[0]], errors="coerce").abs().fillna(0).to_numpy()
    groups = [rows for keys in cells.totals for rows in _groups(table, keys)]

    def gives_away(rows: Ints) -> bool:
        """Whether the sum of these hidden cells, which a total reveals, would itself break the rule."""
        share = (top_share * size)[rows].max() / (size[rows].sum() or 1)
        return bool(primary[rows].any() and (len(rows) == 1 or applied.may_break([firms[rows].sum()], [share])[0]))

    hidden = primary.copy()
    while True:
        exposed = [rows for rows in groups if hidden[rows].any() and gives_away(rows[hidden[rows]])]
        if not _hide_more(exposed, hidden, firms, size):
            solved = _solvable(groups, hidden) & primary
            if not _hide_more(_touching(groups, hidden, solved), hidden, firms, size):
                return np.where(primary, PRIMARY, np.where(hidden, SECONDARY, RELEASED))


def releasable(table: pd.DataFrame, cells: Cells, status: np.ndarray, rule: Disclosure) -> pd.DataFrame:
    """The table with its suppressed values blank, and without the columns meant for the checker."""
    values = table[list(cells.values)].where(pd.Series(status == RELEASED, table.index), axis=0)
    if (applied := Rule.of(rule)).significant_digits:
        numeric = values.select_dtypes("number")
        values[numeric.columns] = numeric.map(applied.rounded)
    kept = table.assign(**values).drop(columns=[name for name in SUPPORT if name not in cells.values], errors="ignore")
    return kept.assign(suppressed=status != RELEASED)


def _groups(table: pd.DataFrame, keys: Sequence[str]) -> list[Ints]:
    if not keys:
        return [np.arange(len(table))]
    return list(table.groupby(list(keys), dropna=False, observed=True).indices.values())


def _hide_more(groups: list[Ints], hidden: Bools, firms: Floats, size: Floats) -> bool:
    """Hide the smallest open cell of the first group that has one. An empty cell would hide nothing."""
    for rows in groups:
        if len(still_open := rows[~hidden[rows] & (firms[rows] > 0)]):
            hidden[still_open[size[still_open].argmin()]] = True
            return True
    return False


def _solvable(groups: list[Ints], hidden: Bools) -> Bools:
    """The hidden cells that the totals pin down when taken together, as rows and columns can."""
    unknown = np.flatnonzero(hidden)
    solvable = np.zeros(len(hidden), dtype=bool)
    if equations := [np.isin(unknown, rows) for rows in groups if hidden[rows].any()]:
        system = np.array(equations, dtype=float)
        solvable[unknown] = np.einsum("ij,ji->i", np.linalg.pinv(system, rtol=1e-9), system) > 1 - 1e-9
    return solvable


def _touching(groups: list[Ints], hidden: Bools, solved: Bools) -> list[Ints]:
    """Where one more blank may help: totals with a lone blank, then those that hold a solvable cell."""
    if not solved.any():
        return []
    return [rows for rows in groups if hidden[rows].sum() == 1] + [rows for rows in groups if solved[rows].any()]

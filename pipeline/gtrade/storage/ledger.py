"""The account of what cleaning did to a table: every row and every unit of value, by reason."""

import math
from operator import add
from typing import SupportsInt

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gtrade.errors import GtradeError

COLUMNS = ["table", "action", "reason", "rows", "value", "rows_affected", "value_affected"]
_PLAIN = {"", "country codes and names", "the table's codes"}


class Ledger:
    """Follows one table from `read` to `kept`.

    `rows` and `value` are what a line takes out, so the line `read` is the sum of all others in both.
    `rows_affected` and `value_affected` are what a line touched, whether or not it stays. The latter adds up sizes,
    so that gains do not hide losses. Blank values count as 0.
    """

    def __init__(self, table: str, values: ArrayLike) -> None:
        self.table = table
        self._column = getattr(values, "name", None)
        self._lines: dict[tuple[str, str], tuple[float, ...]] = {}
        self._scale = gross(values)
        self._add("read", "", np.size(values), _total(values), np.size(values), self._scale)

    def drop(self, reason: str, values: ArrayLike) -> None:
        """Rows with these values leave the table."""
        self._add("dropped", reason, np.size(values), _total(values), np.size(values), gross(values))

    def without(self, records: pd.DataFrame, where: ArrayLike, reason: str) -> pd.DataFrame:
        """The records, less those marked. The ledger must have been opened on one of their columns."""
        marked = np.broadcast_to(np.asarray(where, dtype=bool), len(records))
        if not marked.any():
            return records
        self.drop(reason, records[self._column].to_numpy()[marked])
        return records[~marked].reset_index(drop=True)

    def merge(self, reason: str, rows: SupportsInt, value: ArrayLike = math.nan) -> None:
        """This many rows, of this value, were added into others."""
        self._add("merged", reason, rows, 0.0, rows, gross(value))

    def split(self, reason: str, rows: int, extra: int, value: ArrayLike = math.nan) -> None:
        """This many rows, of this value, were divided into parts, which makes `extra` rows more."""
        self._add("split", reason, -extra, 0.0, rows, gross(value))

    def clip(self, reason: str, before: ArrayLike, after: ArrayLike) -> None:
        """Rows stay, with other values."""
        cut = np.nan_to_num(np.asarray(before)) - np.nan_to_num(np.asarray(after))
        self._scale += gross(cut)
        self._add("clipped", reason, 0, _total(cut), int(np.count_nonzero(cut)), gross(cut))

    def note(self, reason: str, rows: SupportsInt, value: ArrayLike = math.nan) -> None:
        """This many rows, of this value, were changed in some way that keeps it, such as a new code."""
        self._add("noted", reason, 0, 0.0, rows, gross(value))

    def touch(self, reason: str, values: ArrayLike) -> None:
        """`note`, given the values of the rows."""
        self.note(reason, np.size(values), values)

    def read_as(self, what: str, scheme: str, values: ArrayLike) -> None:
        """Name the scheme in which the codes of these rows were read, unless there was none to choose."""
        if reason := scheme_chosen(what, scheme):
            self.touch(reason, values)

    def close(self, values: ArrayLike) -> pd.DataFrame:
        """The ledger, given the values that are left. It is an error if it does not add up."""
        self._add("kept", "", np.size(values), _total(values), np.size(values), gross(values))
        ledger = pd.DataFrame([(self.table, *line, *amounts) for line, amounts in self._lines.items()], columns=COLUMNS)
        read, rest = ledger.iloc[0], ledger.iloc[1:]
        gap = abs(read["value"] - math.fsum(rest["value"]))
        if read["rows"] != rest["rows"].sum() or gap > 1e-11 * self._scale:
            raise GtradeError(f"The ledger of {self.table} does not add up. This is a bug: please report it.")
        return ledger

    def _add(
        self, action: str, reason: str, rows: SupportsInt, value: float, affected: SupportsInt, size: float
    ) -> None:
        if affected or action in ("read", "kept"):
            earlier = self._lines.get((action, reason), (0, 0.0, 0, 0.0))
            self._lines[action, reason] = tuple(map(add, earlier, (int(rows), value, int(affected), size)))


def scheme_chosen(what: str, scheme: str) -> str | None:
    return None if scheme in _PLAIN else f"{what} read as {scheme}"


def with_note(ledger: pd.DataFrame, reason: str | None) -> pd.DataFrame:
    """A closed ledger with one more line, which touches all that was kept."""
    note = ledger.tail(1).assign(action="noted", reason=reason, rows=0, value=0.0)
    return pd.concat([ledger[:-1], note, ledger.tail(1)], ignore_index=True) if reason else ledger


def schemes_in(ledger: pd.DataFrame) -> dict[str, list[str]]:
    """How each table's codes were read, from the lines that say so."""
    lines = ledger[ledger["reason"].str.contains(" read as ")]
    return {str(table): reasons.tolist() for table, reasons in lines.groupby("table", sort=False)["reason"]}


def gross(values: ArrayLike) -> float:
    """The sum of the values' sizes. A single NaN stays one: it says that the value is not known."""
    values = np.asarray(values, dtype=float)
    if not values.ndim:
        return abs(float(values))
    return _total(values if values.min(initial=0) >= 0 else np.abs(values))


def _total(values: ArrayLike) -> float:
    total = float(np.sum(values := np.asarray(values, dtype=float)))
    return float(np.nansum(values)) if math.isnan(total) else total

"""From a list of numbers to a table, its tidy data and its entries in the scorecard."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from gtrade.report.cells import Sum
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table

MODEL_NAMES = {"baseline": "Baseline", "simple": "Simple roundabout", "sectoral": "Sectoral roundabout"}
TOTAL = "Total"


class Entry(NamedTuple):
    """One number of a table."""

    row: str
    column: str
    value: float
    support: Mapping[str, float] | None = None
    """The firms behind an aggregate. Without it, the number may be one firm's own, and is never exported."""


def tabulate(
    title: str,
    heading: str,
    entries: Iterable[Entry],
    notes: str = "",
    digits: int | Mapping[str, int] = 3,
    *,
    totals: bool = False,
    sums: Sequence[Sum] = (),
    records: pd.DataFrame | None = None,
) -> Output:
    """Rows and columns come in order of first mention. With `totals`, each column's rows add up to its last.

    `sums` are what the entries rest on, keyed by `row` and `column`. They may name the table `records`.
    """
    entries = list(entries)
    grid: dict[str, dict[str, object]] = {}
    for entry in entries:
        grid.setdefault(entry.row, {heading: entry.row})[entry.column] = entry.value
    columns = [heading, *dict.fromkeys(entry.column for entry in entries)]
    shown = pd.DataFrame(
        [[row.get(column) for column in columns] for row in grid.values()], columns=columns, dtype=object
    )

    def tidy(entry: Entry) -> dict[str, object]:
        return {"row": entry.row, "column": entry.column, "value": float(entry.value), **(entry.support or {})}

    aggregates = [tidy(entry) for entry in entries if entry.support]
    others = [tidy(entry) for entry in entries if not entry.support]
    cells = Cells("aggregates", ["value"], [["column"]] if totals else [], drawn=not others, sums=sums)
    data = {name: pd.DataFrame(rows) for name, rows in (("aggregates", aggregates), ("values", others)) if rows}
    return Output(
        data=data if records is None else data | {"records": records},
        tables=[Table(title, shown, notes, digits)],
        ours={f"{entry.row}, {entry.column}": entry.value for entry in entries},
        cells=[cells] if aggregates else [],
    )


def by_sector(firms: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The firms of each broad sector, then all of them."""
    for name, members in firms.groupby("broad_sector", observed=True):
        yield str(name), members
    yield TOTAL, firms


def price_change(size: float) -> str:
    return f"a {100 * abs(size):g}% {'fall' if size < 0 else 'rise'} in the foreign price"

"""Read a file of named moments."""

from collections.abc import Sequence

import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table

COLUMNS = [
    Column("moment", Kind.IDENTIFIER),
    Column("value", Kind.NUMBER),
    Column("standard_error", Kind.NUMBER, optional=True, blanks=True),
]


def read_moments(source: Source, ranges: dict[str, tuple[float, float]]) -> pd.DataFrame:
    """`value` and `standard_error` (NaN if not given), by moment in the order of `ranges`.

    A row names its moment, or gives its number in that order. Its value must lie within its range.
    """
    names: Sequence[str] = list(ranges)
    records = read_table(source, COLUMNS)
    if records.empty:
        raise InputError(Problem(source.name, "it has no moments", "Add a row for each moment to match"))
    spellings = {name: name for name in names} | {str(number): name for number, name in enumerate(names, start=1)}
    moment = records["moment"].astype(str).str.lower().map(spellings)
    records = records.reindex(columns=["file", "row", "value", "standard_error"]).assign(moment=moment)
    limits = pd.DataFrame(ranges, index=["least", "most"]).T.reindex(moment).set_axis(records.index)
    impossible = (records["value"] < limits["least"]) | (records["value"] > limits["most"])
    faults = [
        (moment.isna(), "moment", "there is no such moment", f"Use 1 to {len(names)}, or one of {', '.join(names)}"),
        (moment.notna() & moment.duplicated(), "moment", "this moment has a row already", "Keep one"),
        (impossible, "value", "this moment cannot take this value", "Check it, and write shares as fractions"),
        (records["standard_error"] <= 0, "standard_error", "it is not positive", "Correct it, or leave it blank"),
    ]
    if problems := [problem for where, *fault in faults for problem in problems_at(records[where], *fault)]:
        raise InputError(*problems)
    return records.set_index("moment")[["value", "standard_error"]].reindex(names).dropna(subset="value")

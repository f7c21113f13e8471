"""Read a file of named moments."""

from collections.abc import Mapping

import pandas as pd

from gtrade.errors import InputError, Problem, suggest
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.schema import Column, Kind
from gtrade.storage.tabular import problems_at, read_table


def read_moments(
    source: TableLike, ranges: Mapping[str, tuple[float, float]], *, needed: int = 1, with_errors: bool = False
) -> pd.DataFrame:
    """`value` and `standard_error` (NaN if not given), by moment in the order of `ranges`.

    A row names its moment, or gives its number in that order. Its value must lie within its range.
    There must be `needed` moments or more, and if `with_errors`, each has a standard error.
    """
    source, names = as_source(source, "moments"), list(ranges)
    errors = Column("standard_error", Kind.NUMBER, optional=not with_errors, blanks=not with_errors)
    records = read_table(source, [Column("moment", Kind.IDENTIFIER), Column("value", Kind.NUMBER), errors])
    spellings = {name: name for name in names} | {str(number): name for number, name in enumerate(names, start=1)}
    written = records["moment"].astype(str).str.lower()
    moment = written.map(spellings)
    records = records.reindex(columns=["file", "row", "value", "standard_error"]).assign(moment=moment)
    limits = pd.DataFrame(ranges, index=["least", "most"]).T.reindex(moment).set_axis(records.index)
    impossible = (records["value"] < limits["least"]) | (records["value"] > limits["most"])
    unknown = written[moment.isna()].unique()
    faults = [
        *((written == name, "moment", "there is no such moment", suggest(name, names)) for name in unknown),
        (moment.notna() & moment.duplicated(), "moment", "this moment has a row already", "Keep one"),
        (impossible, "value", "this moment cannot take this value", "Check it, and write shares as fractions"),
        (records["standard_error"] <= 0, "standard_error", "it is not positive", "Correct it"),
    ]
    problems = [problem for where, *fault in faults for problem in problems_at(records[where], *fault)]
    if len(records) < needed:
        problems.append(Problem(source.name, f"{len(records)} moments cannot give {needed} parameters", "Add more"))
    if problems:
        raise InputError(*problems)
    return records.set_index("moment")[["value", "standard_error"]].reindex(names).dropna(subset="value")

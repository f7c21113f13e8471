"""Read any tabular file into typed columns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source


def read_table(source: Source, columns: Sequence[Column]) -> pd.DataFrame:
    """The table's `columns` under their own names, with each record's `file` and `row` for messages."""
    frames = []
    for path in source.paths:
        if path.suffix == ".parquet":
            raw, first = pd.read_parquet(path), 1
        else:
            raw, first = pd.read_csv(path, dtype=str, na_filter=False, sep=None, engine="python"), 2
        frame = pd.DataFrame({"file": path.name, "row": np.arange(first, first + len(raw))})
        for column in columns:
            name = source.format.columns.get(column.name, column.name)
            if name in raw:
                frame[column.name] = _typed(raw[name], column.kind)
            elif not column.optional:
                raise InputError(Problem(path.name, "this column is missing", "Add or map it", name))
        frames.append(frame)
    return pd.concat(frames, ignore_index=True).astype({"file": "category"})


def _typed(cells: pd.Series, kind: Kind) -> pd.Series:
    if kind is Kind.NUMBER:
        return pd.to_numeric(cells).astype(float)
    if kind is Kind.YEAR:
        year = pd.to_numeric(cells).astype(np.int64)
        return year.where(year > 99, year + 1900)
    return cells.astype("category").cat.rename_categories(str)


def problems_at(records: pd.DataFrame, column: str | None, cause: str, remedy: str) -> list[Problem]:
    """A problem for each file that these records of `read_table` come from, citing their rows."""
    by_file = records.groupby("file", observed=True)["row"]
    return [Problem(str(file), cause, remedy, column, rows.tolist()) for file, rows in by_file]

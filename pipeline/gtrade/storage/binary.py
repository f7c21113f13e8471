"""Parquet, Stata, SAS, spreadsheets and R, each through its library."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from gtrade.errors import InputError, Problem, suggest
from gtrade.settings.base import TableFormat
from gtrade.storage import limits
from gtrade.storage.containers import Container, Format
from gtrade.storage.headers import Wanted, find_header
from gtrade.storage.raw import RawTable

CHUNK_ROWS = 2_000_000


def read_parquet(container: Container, wanted: Wanted, format: TableFormat) -> RawTable:
    with pq.ParquetFile(container.seekable() if container.compressed else container.path) as file:
        limits.check_rows(container.path, file.metadata.num_rows)
        names = file.schema_arrow.names
        header = find_header([names], wanted)
        found = {ours: names[place] for ours, place in header.positions(container.path.name).items()}
        table = file.read(list(set(found.values())))
    return RawTable(header, {ours: table[theirs] for ours, theirs in found.items()}, first_row=1)


def read_statistical(container: Container, wanted: Wanted, format: TableFormat) -> RawTable:
    """Stata or SAS, a chunk at a time, because the library makes a Python object of every string."""
    import pyreadstat

    readers: dict[Format, Any] = {
        Format.STATA: pyreadstat.read_dta,
        Format.SAS: pyreadstat.read_sas7bdat,
        Format.SAS_TRANSPORT: pyreadstat.read_xport,
    }
    with container.seekable() as file:

        def read(**options: Any) -> tuple[pd.DataFrame, Any]:
            options |= {"disable_datetime_conversion": True}
            try:
                file.seek(0)
                return readers[container.format](file, encoding=format.encoding, **options)
            except (UnicodeDecodeError, pyreadstat.ReadstatError):
                file.seek(0)  # Old files often hold Latin-1 without saying so.
                return readers[container.format](file, encoding=format.encoding or "latin1", **options)

        _, meta = read(metadataonly=True)
        limits.check_rows(container.path, meta.number_rows or 0)
        header = find_header([meta.column_names], wanted)
        found = {ours: meta.column_names[place] for ours, place in header.positions(container.path.name).items()}
        kinds = {"string": pa.string(), "float": pa.float32(), "double": pa.float64()}
        types = {ours: kinds.get(meta.readstat_variable_types[theirs], pa.int64()) for ours, theirs in found.items()}
        chunks: dict[str, list[pa.Array]] = {ours: [] for ours in found}
        offset = 0
        while found and offset != meta.number_rows:
            frame, _ = read(usecols=list(set(found.values())), row_offset=offset, row_limit=CHUNK_ROWS)
            for ours, theirs in found.items():
                chunks[ours].append(pa.Array.from_pandas(frame[theirs]).cast(types[ours]))
            offset += len(frame)
            if len(frame) < CHUNK_ROWS:
                break
    columns = {ours: pa.chunked_array(parts, types[ours]) for ours, parts in chunks.items()}
    labels = {ours: meta.variable_value_labels.get(theirs, {}) for ours, theirs in found.items()}
    return RawTable(header, columns, first_row=1, labels=labels)


def read_sheets(container: Container, format: TableFormat) -> dict[str, list[list[Any]]]:
    """The rows of each sheet that is not empty, or of the one that the settings name."""
    from python_calamine import CalamineWorkbook

    with container.seekable() as file:
        book = CalamineWorkbook.from_filelike(file)
    names = _chosen(container, dict.fromkeys(book.sheet_names), format)
    sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    return {name: rows for name, rows in sheets.items() if rows} or {"": []}


def read_workbook(container: Container, wanted: Wanted, format: TableFormat) -> RawTable:
    sheets = read_sheets(container, format)
    name, header = _best(container, {name: find_header(rows, wanted) for name, rows in sheets.items()})
    records = sheets[name][header.row + 1 :]
    places = header.positions(container.path.name)
    return RawTable(header, {ours: [row[at] for row in records] for ours, at in places.items()}, header.row + 2)


def read_r_objects(container: Container, format: TableFormat) -> dict[str, Any]:
    """The objects in an RData or rds file, or the one that the settings name."""
    import rdata

    with container.seekable() as file:
        content = file.read()
    workspace = content.startswith(b"RD")
    constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "integer64": _integer64}
    with warnings.catch_warnings(action="ignore"):  # It warns of every R class that it does not know.
        parsed = rdata.parser.parse_data(content, extension=".rda" if workspace else ".rds")
        objects = rdata.conversion.convert(parsed, constructors, default_encoding=format.encoding or "utf-8")
    return _chosen(container, objects, format) if workspace else {container.path.stem: objects}


def read_r(container: Container, wanted: Wanted, format: TableFormat) -> RawTable:
    frames = {
        name: found for name, found in read_r_objects(container, format).items() if isinstance(found, pd.DataFrame)
    }
    if not frames:
        raise InputError(Problem(container.path.name, "it holds no data frame", "Save the table as one"))
    name, header = _best(container, {name: find_header([list(frame)], wanted) for name, frame in frames.items()})
    places = header.positions(container.path.name)
    return RawTable(header, {ours: _from_r(frames[name].iloc[:, at]) for ours, at in places.items()}, first_row=1)


def _integer64(bits: np.ndarray, attributes: Mapping[str, Any]) -> Any:
    """R's bit64 keeps 64-bit integers in the bytes of doubles."""
    values = np.ma.getdata(bits).astype(np.float64).view(np.int64)
    return pd.arrays.IntegerArray(values, values == np.iinfo(np.int64).min)


def _from_r(column: pd.Series) -> pa.ChunkedArray:
    return pa.chunked_array(
        [pa.array(column.astype(object) if column.dtype == "category" else column, from_pandas=True)]
    )


def _chosen(container: Container, members: dict[str, Any], format: TableFormat) -> dict[str, Any]:
    if format.sheet is None:
        return members
    if format.sheet not in members:
        cause = f"it has no sheet or object {format.sheet!r}"
        raise InputError(Problem(container.path.name, cause, suggest(format.sheet, members)))
    return {format.sheet: members[format.sheet]}


def _best(container: Container, headers: dict[str, Any]) -> tuple[str, Any]:
    """The one sheet or object that has the most wanted columns."""
    most = max(len(header.places) for header in headers.values())
    names = [name for name, header in headers.items() if len(header.places) == most]
    if len(names) > 1 and most:
        cause = f"the table could be any of {', '.join(names)}"
        raise InputError(Problem(container.path.name, cause, "Name one in the table's `sheet` setting"))
    return names[0], headers[names[0]]

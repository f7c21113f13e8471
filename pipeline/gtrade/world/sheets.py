"""A world table's cells by position, with a fast way to its millions of numbers."""

import csv
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Floats
from gtrade.storage.binary import read_sheets
from gtrade.storage.containers import Container, damage_reported
from gtrade.storage.delimited import read_rows
from gtrade.storage.grid import Grid
from gtrade.storage.headers import SEARCHED_ROWS
from gtrade.storage.source import OpenWorkbook, Source
from gtrade.storage.text import WESTERN

_BLOCK_CELLS = 2**20


class Lines(Grid):
    """Plain text, kept as lines until its cells are asked for."""

    def row(self, index: int, stop: int | None = None) -> list[str]:
        line = self.rows[index]
        text = line[: self._start(line, stop) if stop else None].decode("utf-8-sig", WESTERN)
        try:
            cells = next(csv.reader([text], delimiter=str(self.separator), skipinitialspace=True), [])
        except csv.Error:
            cause = "a quote is never closed, or a line ends within the row"
            raise InputError(Problem(self.file, cause, "Copy or export the file again", rows=[index + 1])) from None
        return [cell.strip() for cell in cells[:stop]]

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        if len(rows) and len(columns):
            with suppress(ValueError):
                return self._plain_numbers(rows, np.array(columns))
        # The careful way reads any style of number, and cites the faults.
        wanted = set(rows)
        cells = [pa.array(self.row(index) if index in wanted else [], pa.string()) for index in range(len(self))]
        return Grid(self.file, cells, self.separator, self.decimal).numbers(rows, columns)

    def _plain_numbers(self, rows: Sequence[int], columns: np.ndarray) -> Floats:
        """Arrow parses one long column much faster than thousands of short ones, so each cell is given a line."""
        separator, left = str(self.separator).encode(), columns.min()
        options = (
            pyarrow.csv.ReadOptions(column_names=["cell"]),
            pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types={"cell": pa.float64()}, null_values=["", "NA"]),
        )
        values, step = np.empty((len(rows), len(columns))), max(_BLOCK_CELLS // len(columns), 1)
        for first in range(0, len(rows), step):
            lines = [line[self._start(line, left) :] for line in map(self.rows.__getitem__, rows[first : first + step])]
            (width,) = {line.count(separator) + 1 for line in lines}
            text = b"\n".join([*lines, b""]).replace(separator, b"\n")
            cells = pyarrow.csv.read_csv(pa.py_buffer(text), *options)["cell"].to_numpy().reshape(len(lines), width)
            if width <= columns.max() - left or np.isinf(cells).any():
                raise ValueError
            cells.take(columns - left, axis=1, out=values[first : first + step], mode="clip")
        return values

    def _start(self, line: bytes, column: int) -> int:
        """Where a column starts in a line."""
        cells = re.match(f'(?>(?:"[^"]*")*+[^{self.separator}]*{self.separator}){{{column}}}'.encode(), line)
        return cells.end() if cells else len(line)


class Sheet(Grid):
    """A spreadsheet, whose rows are mostly all numbers."""

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        values, mixed = np.empty((len(rows), len(columns))), []
        for place, index in enumerate(rows):
            cells = list(map(self.rows[index].__getitem__, columns))
            if set(map(type, cells)) <= {float, int}:
                values[place] = cells
            else:
                mixed.append(place)
        if mixed:
            values[mixed] = super().numbers([rows[place] for place in mixed], columns)
        return values


def labelled_row(grid: Grid, parse: Callable[[str], object]) -> int | None:
    """The first row that starts with several labels which `parse` knows, such as AUS_A01."""
    opening = range(min(len(grid), SEARCHED_ROWS))
    return next((index for index in opening if sum(bool(parse(cell)) for cell in grid.row(index, 8)) >= 4), None)


def stubs_below(grid: Grid, top: int, left: int) -> dict[int, str]:
    """The label of each row under the header, which stands just before the column `left`."""
    return {index: stub[-1] for index in range(top + 1, len(grid)) if (stub := grid.row(index, max(left, 1)))}


def read_text(container: Container, source: Source, rows: int | None = None) -> Grid:
    """A text file's cells, or those of its first `rows`."""
    name, format = container.path.name, source.format
    with damage_reported(container.path, "text file"):
        with container.open() as file:
            first = file.readline(2**24)
            separator = format.separator or ("\t" if b"\t" in first else ",")
            plain = separator in ",\t" and not re.search(rb"\0|\r.", first)
            if plain and not format.encoding and format.decimal != "," and _is_mostly(separator, first):
                lines = [line.rstrip(b"\r\n") for line in (first, *islice(file, rows and rows - 1))]
                return Lines(name, lines, separator, format.decimal)
        cells, separator = read_rows(container, format)
        return Grid(name, [pa.array(row, pa.string()) for row in islice(cells, rows)], separator, format.decimal)


def read_workbook(container: Container, source: Source) -> tuple[OpenWorkbook, list[Grid]]:
    """The table, which need not be parsed again, and its sheets, the largest first."""
    with damage_reported(container.path, "spreadsheet file"):
        sheets = read_sheets(container, source.format)
    by_size = sorted(sheets.values(), key=lambda rows: -sum(map(len, rows)))
    opened = OpenWorkbook.model_construct(paths=source.paths, format=source.format, sheets=sheets)
    return opened, [Sheet(container.path.name, rows, None, source.format.decimal) for rows in by_size]


def _is_mostly(separator: str, line: bytes) -> bool:
    """Whether it splits the line into several cells, and into more than any other separator would."""
    return line.count(separator.encode()) > max(3, line.count(b";"), line.count(b"|"))

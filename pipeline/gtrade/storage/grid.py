"""Read a sheet or text file that is a matrix, or otherwise has no single header."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from gtrade.errors import InputError, Problem
from gtrade.storage.binary import read_sheets
from gtrade.storage.containers import Format, damage_reported, identify
from gtrade.storage.delimited import read_rows
from gtrade.storage.frames import FrameSource, frame_rows
from gtrade.storage.numbers import file_mark, read_numbers
from gtrade.storage.raw import cell_text
from gtrade.storage.source import Source


@dataclass(frozen=True)
class Grid:
    """A file's cells by position, counted from 0. Rows may be blank or differ in length."""

    file: str
    rows: Sequence[Any]
    """Each a spreadsheet's list, or an Arrow array of text, which takes a tenth of the memory."""
    separator: str | None
    decimal: str | None

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, index: int, stop: int | None = None) -> list[str]:
        """One row as text, up to column `stop`."""
        cells = self.rows[index][:stop]
        return [cell_text(cell) for cell in (cells if isinstance(cells, list) else cells.to_pylist())]

    def numbers(self, rows: Sequence[int], columns: Sequence[int]) -> np.ndarray:
        """The numbers where these rows and columns cross. An empty cell is NaN."""
        if short := [row + 1 for row in rows if len(self.rows[row]) <= max(columns, default=-1)]:
            raise InputError(Problem(self.file, "the row is cut short", "Copy or export the file again", rows=short))
        if self.separator is None:
            cells = [self.rows[row][column] for row in rows for column in columns]
        else:
            taken = pa.array(columns, pa.int64())
            cells = pa.chunked_array([self.rows[row].take(taken) for row in rows], pa.string())
        reading = read_numbers(cells)
        parsed = reading.settle(self.decimal or reading.mark or file_mark([reading], self.separator))
        problems = []
        for fault in parsed.faults:
            if fault.where.any():
                down, across = np.nonzero(fault.where.reshape(len(rows), len(columns)))
                cited = [rows[index] + 1 for index in np.unique(down)]
                problems.append(
                    Problem(self.file, fault.cause, fault.remedy, f"number {columns[across[0]] + 1}", cited)
                )
        if problems:
            raise InputError(*problems)
        return np.array(parsed.values).reshape(len(rows), len(columns))


def read_grid(source: Source) -> Grid:
    """The cells of a text file, of a workbook's largest sheet, or of a frame with its labels."""
    if isinstance(source, FrameSource):
        return Grid(source.name, frame_rows(source.frame), None, source.format.decimal)
    path, format = source.paths[0], source.format
    container = identify(path)
    if container.format not in (Format.TEXT, Format.WORKBOOK) or len(source.paths) > 1:
        raise InputError(Problem(source.name, "a matrix must be one text file or spreadsheet", "Save it as CSV"))
    with damage_reported(path, f"{container.format.value} file"):
        if container.format is Format.WORKBOOK:
            sheet = max(read_sheets(container, format).values(), key=lambda rows: sum(map(len, rows)))
            return Grid(path.name, sheet, None, format.decimal)
        rows, separator = read_rows(container, format)
        return Grid(path.name, [pa.array(row, pa.string()) for row in rows], separator, format.decimal)

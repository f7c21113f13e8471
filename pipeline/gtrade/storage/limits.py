"""The largest inputs that gtrade takes. Anything past them is refused before it is read."""

from pathlib import Path

from gtrade.errors import InputError, Problem

FILE_BYTES = 32 * 10**9
IN_MEMORY_BYTES = 4 * 10**9
"""For spreadsheets, R files and compressed binary files, which are unpacked whole."""
ROWS = 250_000_000
COUNTRY_SECTORS = 10_000
"""Rows of a world table, which is held dense."""


def check_bytes(path: Path, size: int, limit: int) -> None:
    if size > limit:
        cause = f"it holds {size / 1e9:,.1f} GB, past the limit of {limit / 1e9:g} GB for this kind of file"
        raise InputError(Problem(path.name, cause, "Keep only the columns and years needed, or save it as Parquet"))


def check_rows(path: Path, rows: int) -> None:
    if rows > ROWS:
        cause = f"it has more than the limit of {ROWS:,} rows"
        raise InputError(Problem(path.name, cause, "Sum it by firm, partner, product and year first"))

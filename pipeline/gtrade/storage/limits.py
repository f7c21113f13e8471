"""The largest inputs that gtrade takes. Anything past them is refused before it is read."""

from pathlib import Path

from gtrade.errors import InputError, Problem

FILE_BYTES = 32 * 10**9
IN_MEMORY_BYTES = 4 * 10**9
"""For spreadsheets, R files and compressed binary files, which are unpacked whole."""
PACKING = 100
ANY_PACKING_BYTES = 200 * 10**6
"""Past this size, a file may be at most `PACKING` times as large unpacked. Real tables are 3 to 20 times."""
ROWS = 250_000_000
COUNTRY_SECTORS = 10_000
"""Rows of a world table, which is held dense."""


def check_bytes(path: Path, size: int, limit: int) -> None:
    if size > limit:
        cause = f"it holds {size / 1e9:,.1f} GB, past the limit of {limit / 1e9:g} GB for this kind of file"
        raise InputError(Problem(path.name, cause, "Keep only the columns and years needed, or save it as Parquet"))


def check_unpacked(path: Path, size: int, packed: int) -> None:
    """`packed` bytes of the file have given `size` bytes so far."""
    check_bytes(path, size, FILE_BYTES)
    if size > max(ANY_PACKING_BYTES, PACKING * packed):
        cause = f"it unpacks past the limit of {PACKING} times its size"
        raise InputError(Problem(path.name, cause, "Check that it is the right file, and unpack it yourself"))


def check_rows(path: Path, rows: int) -> None:
    if rows > ROWS:
        cause = f"it has more than the limit of {ROWS:,} rows"
        raise InputError(Problem(path.name, cause, "Sum it by firm, partner, product and year first"))

"""Find the files that hold a table."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from gtrade.errors import InputError
from gtrade.settings.base import Section, TableFormat
from gtrade.storage.unread import warn_of_unread

TABLE_SUFFIXES = {
    ".csv", ".tsv", ".tab", ".txt", ".dat", ".parquet", ".pq", ".dta", ".sas7bdat", ".xpt", ".xlsx", ".xlsm", ".xlsb",
    ".xls", ".ods", ".rds", ".rda", ".rdata", ".gz", ".bz2", ".xz", ".zst", ".zip",
}  # fmt: skip


class Source(Section):
    """One table: its files, often one for each year, and how to read them."""

    paths: tuple[Path, ...]
    format: TableFormat = TableFormat()

    @property
    def name(self) -> str:
        """How messages refer to the table."""
        others = f" and {len(self.paths) - 1} more" if len(self.paths) > 1 else ""
        return self.paths[0].name + others


class OpenWorkbook(Source):
    """A table whose first file is a workbook that has been parsed already."""

    sheets: Any


def source_at(path: os.PathLike[str] | str, format: TableFormat | None = None) -> Source:
    """The table in one file, or in every file that a pattern such as panel_*.csv matches."""
    path = Path(path)
    paths = [path] if path.exists() else _matching(path.parent, path.name)
    if not paths:
        raise InputError(f"{path}: no such file. Check the path.")
    return Source(paths=tuple(paths), format=format or TableFormat())


def find_table(
    folder: Path | str, table: str, format: TableFormat | None = None, *, required: bool = True
) -> Source | None:
    """The table of this name in a folder: `firms.csv`, `FIRMS.dta.gz`, or `firms_2005.csv` and its kin."""
    folder, format = Path(folder), format or TableFormat()
    if not folder.is_dir():
        what = "this is a file" if folder.exists() else "no such folder"
        raise InputError(f"{folder}: {what}. Name the folder that holds the table {table!r}.")
    if format.file:
        return source_at(folder / format.file, format)
    by_year: dict[str, list[Path]] = {}
    for path in _in_order(folder.iterdir()):
        found = re.fullmatch(rf"{re.escape(table)}(?:[-_ .]?(\d{{4}}))?(?:\.\w+)+", path.name, re.IGNORECASE)
        if found and path.suffix.lower() in TABLE_SUFFIXES:
            by_year.setdefault(found[1] or "", []).append(path)
    paths = [path for same in by_year.values() for path in same]
    if len(paths) > len(by_year) or ("" in by_year and len(by_year) > 1):
        raise InputError(
            f"{folder}: several files could be the table {table!r}: {', '.join(p.name for p in paths)}. "
            "Remove the spare ones, or name the right one in the table's `file` setting."
        )
    if not paths and required:
        raise InputError(
            f"{folder}: no file holds the table {table!r}. Name it like {table}.csv or {table}_2005.dta, "
            "or give its name in the table's `file` setting."
        )
    return Source(paths=tuple(paths), format=format) if paths else None


def find_tables(
    folder: os.PathLike[str] | str,
    formats: Mapping[str, TableFormat] | Iterable[tuple[str, TableFormat]],
    required: Collection[str],
    besides: Iterable[Any] = (),
) -> dict[str, Source]:
    """Each table that a folder holds, with a warning of files left unread. `besides` are read otherwise."""
    folder, formats = Path(folder), dict(formats)
    found = {name: find_table(folder, name, format, required=name in required) for name, format in formats.items()}
    read = [path for source in found.values() if source for path in source.paths]
    read += [Path(path) for path in besides if isinstance(path, str | os.PathLike)]
    unread = [path for path in _in_order(folder.iterdir()) if path.resolve() not in {r.resolve() for r in read}]
    warn_of_unread(unread, {name: source is not None for name, source in found.items()}, TABLE_SUFFIXES)
    return {name: source for name, source in found.items() if source}


def _matching(folder: Path, pattern: str) -> list[Path]:
    """The files that fit a pattern. Case is ignored on every system, as it is on Windows."""
    if not set(pattern) & set("*?[") or not folder.is_dir():
        return []
    fitting = (path for path in folder.iterdir() if fnmatchcase(path.name.casefold(), pattern.casefold()))
    return _in_order(path for path in fitting if not path.name.startswith(("._", "~$")))


def _in_order(paths: Iterable[Path]) -> list[Path]:
    """By year and then by name. Paths themselves sort with regard to case on some systems only."""
    return sorted(paths, key=lambda path: (year_in_name(path) or 0, path.name.casefold(), path.name))


def year_in_name(path: Path) -> int | None:
    """The year in a name such as exports_2005.dta, if there is just one. That in wiod2013 is an edition."""
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", re.sub(r"(?i)(wiod|icio)[-_ ]?20(13|16|18|21|23)", "", path.name))
    return int(years[0]) if len(years) == 1 else None

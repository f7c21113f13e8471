"""Read the files of a zip archive where they are. Nothing is unpacked to disk."""

import os
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gtrade.errors import InputError, Problem
from gtrade.storage import limits
from gtrade.storage.containers import damage_reported
from gtrade.world.files import is_table, of_year

_DEPTH = 3


class Member(type(Path())):  # type: ignore[misc]  # Python 3.11 cannot subclass Path itself.
    """A path that leads into an archive, as tables.zip/2019.csv does. Every reader takes it for a file."""

    @contextmanager
    def open(self, mode: str = "rb") -> Iterator[Any]:
        with self._entry() as (archive, entry), archive.open(entry) as file:
            yield file

    def stat(self, **options: Any) -> os.stat_result:
        with self._entry() as (_, entry):
            return os.stat_result((0,) * 6 + (entry.file_size, 0, 0, 0))

    @contextmanager
    def _entry(self) -> Iterator[tuple[zipfile.ZipFile, zipfile.ZipInfo]]:
        holder = next(parent for parent in self.parents if _is_archive(parent))
        with (Path(holder) if Path(holder).is_file() else holder).open("rb") as file, zipfile.ZipFile(file) as archive:
            entry = next(entry for entry in archive.infolist() if holder / _inner(entry) == self)
            if entry.flag_bits & 1:
                raise InputError(Problem(holder.name, "the archive is protected by a password", "Unpack it"))
            limits.check_unpacked(self, entry.file_size, entry.compress_size)
            yield archive, entry


def files_within(paths: Sequence[Path], year: int | None, depth: int = _DEPTH) -> list[Path]:
    """The files that could hold the table for `year`, with each archive replaced by its own."""
    files = []
    for path in of_year(paths, year):
        if not (depth and _is_archive(path)):
            files.append(path)
            continue
        with damage_reported(path, "archive"), path.open("rb") as file, zipfile.ZipFile(file) as archive:
            members = [Member(path, _inner(entry)) for entry in archive.infolist() if not entry.is_dir()]
        # An archive of one file may call it anything.
        files += files_within([member for member in members if is_table(member)], year, depth - 1) or [path]
    return files


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not Path(path).is_dir()


def _inner(entry: zipfile.ZipInfo) -> str:
    return entry.filename.replace("\\", "/").lstrip("/")

"""Say where a step's input table is: among a user's files, or in a generator's artefact."""

from pathlib import Path
from typing import Any

from gtrade.settings.base import TableFormat
from gtrade.storage.source import Source, find_table, source_at
from gtrade.workflow.jobs import Job


def in_file(path: Path, format: TableFormat | None = None) -> Source:
    """The table in a file, or in all files that match a pattern."""
    return source_at(path, format)


def in_folder(folder: Path, table: str, format: TableFormat, *, required: bool = True) -> Source | None:
    """The table of this name in a folder, in any format, as one file or one for each year."""
    return find_table(folder, table, format, required=required)


def generated(job: Job, table: str) -> dict[str, Any]:
    """A table that a generator writes. The step receives it as a `Source`, just like a user's file."""
    return {"paths": [job.file(f"{table}.parquet")]}

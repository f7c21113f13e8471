"""Find the files that make up a world table. Planning a run uses this, so it opens none of them."""

from pathlib import Path

from gtrade.settings.base import TableFormat
from gtrade.storage.source import Source, find_table, source_at

FOLDER_TABLES = ("sectors", "trade", "production", "input_shares")


def world_source(path: Path | str, format: TableFormat | None = None) -> Source:
    """A file, all files that match a pattern, or a folder's tables."""
    if not Path(path).is_dir():
        return source_at(path, format)
    found = [find_table(path, name) for name in FOLDER_TABLES]
    return Source(paths=tuple(file for source in found if source for file in source.paths))

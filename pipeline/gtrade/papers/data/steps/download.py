"""Download a world table."""

from gtrade.storage.source import Source
from gtrade.world.download import fetch_wiod2013


def wiod2013(year: int, cache: str | None, mirror: str | None) -> Source:
    return Source(paths=(fetch_wiod2013(year, cache, mirror),))

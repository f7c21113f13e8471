"""The sector list of each published world table."""

from collections.abc import Collection
from functools import cache

import pandas as pd

from gtrade.shipped import shipped
from gtrade.world.sectors import Sector, sectors_from

EDITIONS = ("wiod2013", "wiod2016", "icio2016", "icio2018", "icio2021", "icio2023")


@cache
def edition_sectors(edition: str) -> tuple[Sector, ...]:
    path = shipped("gtrade/world/data/sectors") / f"{edition}.csv"
    return sectors_from(pd.read_csv(path, dtype=str, na_filter=False))


def recognise(codes: Collection[str], editions: Collection[str] = EDITIONS) -> dict[str, Sector] | None:
    """Each code's sector, in the first edition that knows all the codes."""
    for edition in editions:
        known = {code.upper(): s for s in edition_sectors(edition) for code in (*s.aliases, s.code)}
        if all(code.upper() in known for code in codes):
            return {code: known[code.upper()] for code in codes}
    return None

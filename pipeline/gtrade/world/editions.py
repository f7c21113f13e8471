"""The sector list of each published world table."""

from collections.abc import Collection
from functools import cache

import pandas as pd

from gtrade.shipped import shipped
from gtrade.world.sectors import Sector, sectors_from

ICIO_EDITIONS = ("icio2016", "icio2018", "icio2021", "icio2023", "icio2025")
EDITIONS = ("wiod2013", "wiod2016", *ICIO_EDITIONS, "figaro", "wiod_long_run", "exiobase3", "eora26")

Recognised = tuple[tuple[Sector, ...], dict[str, str]]


@cache
def edition_sectors(edition: str) -> tuple[Sector, ...]:
    path = shipped("gtrade/world/data/sectors") / f"{edition}.csv"
    return sectors_from(pd.read_csv(path, dtype=str, na_filter=False))


def recognise(codes: Collection[str], editions: Collection[str] = EDITIONS) -> Recognised | None:
    """The sectors of the first edition that knows all the codes, and its own code for each of them."""
    for edition in editions:
        sectors = edition_sectors(edition)
        known = {code.upper(): sector.code for sector in sectors for code in (*sector.aliases, sector.code)}
        if all(code.upper() in known for code in codes):
            return sectors, {code: known[code.upper()] for code in codes}
    return None

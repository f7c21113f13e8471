"""The sector list of each published world table."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import cache

import pandas as pd

from gtrade.shipped import shipped
from gtrade.storage.headers import simplify
from gtrade.world.sectors import Sector, sectors_from

ICIO_EDITIONS = ("icio2016", "icio2018", "icio2021", "icio2023", "icio2025")
EDITIONS = ("wiod2013", "wiod2016", *ICIO_EDITIONS, "figaro", "wiod_long_run", "exiobase3", "eora26")

Recognised = tuple[tuple[Sector, ...], dict[str, str]]


@cache
def edition_sectors(edition: str) -> tuple[Sector, ...]:
    path = shipped("gtrade/world/data/sectors") / f"{edition}.csv"
    return sectors_from(pd.read_csv(path, dtype=str, na_filter=False))


def own_codes(labels: Collection[str], sectors: Sequence[Sector]) -> dict[str, str]:
    """The code for each label that is a sector's code, alias or name. Publishers' names have slips, which pass."""
    codes = {code.upper(): sector.code for sector in sectors for code in (*sector.aliases, sector.code)}
    names = {simplify(sector.name): sector.code for sector in sectors}
    plain = {label: simplify(re.sub(r" *\(\d+\)$", "", label)) for label in labels}
    found = {label: code for label in labels if (code := codes.get(label.upper()) or names.get(plain[label]))}
    spare = {name: code for name, code in names.items() if code not in found.values()}
    for label in set(labels) - set(found):
        if near := get_close_matches(plain[label], spare, n=1, cutoff=0.93):
            found[label] = spare[near[0]]
    return found


def recognise(codes: Collection[str], editions: Collection[str] = EDITIONS) -> Recognised | None:
    """The sectors of the first edition that knows all the codes, and its own code for each of them."""
    for edition in editions:
        sectors = edition_sectors(edition)
        known = {code.upper(): sector.code for sector in sectors for code in (*sector.aliases, sector.code)}
        if all(code.upper() in known for code in codes):
            return sectors, {code: known[code.upper()] for code in codes}
    return None

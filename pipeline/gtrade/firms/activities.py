"""From activity codes to a world table's sectors.

ISIC 3, NACE 1 and NAF 1 share their two-digit divisions, as do ISIC 4, NACE 2 and NAF 2. A table in the other
revision is reached through `data/crosswalk.csv`, which sends each code to the division that holds most of it.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem, suggest
from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.settings.data import Classification
from gtrade.shipped import shipped
from gtrade.world.sectors import Sector

UNKNOWN = -1
REVISION = {"isic3": 3, "nace1": 3, "isic4": 4, "nace2": 4}
_CODE = re.compile(r"[A-U]?[ -]?(\d[\d., ]*)([A-Z]?)")


def activity_sectors(
    codes: Sequence[str],
    sectors: Sequence[Sector],
    classification: Classification = "auto",
    *,
    own_map: Mapping[str, str] | None = None,
    file: str = "firms",
) -> Ints:
    """The position of each distinct code's sector, or `UNKNOWN`.

    Under `auto`, codes that fit several classifications are an error, unless all give the same sectors.
    """
    given = _own_positions(own_map or {}, sectors)
    found = np.array([given.get(_plain(code), UNKNOWN) for code in codes], dtype=np.int32)
    rest = [code.upper() for code, place in zip(codes, found, strict=True) if place == UNKNOWN]
    schemes = _fitting(rest, sectors) if classification == "auto" else [classification.replace("naf", "nace")]
    readings = {scheme: _read_as(scheme, rest, sectors) for scheme in schemes}
    if len({tuple(reading) for reading in readings.values()}) > 1:
        cause = f"the codes could be {' or '.join(readings)}, which give different sectors"
        raise InputError(Problem(file, cause, "Say which in the `classification` setting", "sector"))
    found[found == UNKNOWN] = readings[schemes[0]]
    return found


def overlap(sectors: Sequence[Sector], others: Sequence[Sector]) -> Floats:
    """The share of each sector's activities that lies in each of the `others`. (sector, other)"""
    counts = np.zeros((len(sectors), len(others) + 1))
    for row, sector in zip(counts, sectors, strict=True):
        if sector.isic:
            np.add.at(row, _read_as(f"isic{sector.isic}", [f"{d:02}" for d in sector.divisions], others), 1)
    return ratio(counts[:, :-1], counts[:, :-1].sum(axis=1, keepdims=True))


def division_in(revision: int, scheme: str, digits: str) -> int | None:
    """The division, in this ISIC revision, of a code's digits; None if the scheme has no such code."""
    crosswalk = _crosswalk(scheme)
    if digits[:2] not in crosswalk:
        return None
    if revision == REVISION[scheme]:
        return int(digits[:2])
    return next(crosswalk[digits[:length]] for length in (4, 3, 2) if digits[:length] in crosswalk)


@cache
def _crosswalk(scheme: str) -> dict[str, int]:
    table = pd.read_csv(shipped("gtrade/firms/data/crosswalk.csv"), dtype={"prefix": str})
    own = table[table["schemes"].str.contains(scheme)]
    return dict(zip(own["prefix"], own["division"], strict=True))


def _plain(code: str) -> str:
    return re.sub(r"[. ]", "", code.upper()).lstrip("0")


def _table_codes(sectors: Sequence[Sector]) -> dict[str, int]:
    spellings = [[*sector.aliases, sector.name] for sector in sectors], [[sector.code] for sector in sectors]
    return {_plain(code): place for kind in spellings for place, codes in enumerate(kind) for code in codes}


def _own_positions(own_map: Mapping[str, str], sectors: Sequence[Sector]) -> dict[str, int]:
    known = _table_codes(sectors)
    codes = [sector.code for sector in sectors]
    if unknown := sorted({group for group in own_map.values() if _plain(group) not in known}):
        raise InputError(
            *(
                f"The activity map has the group {name!r}, which is not a sector. {suggest(name, codes)}"
                for name in unknown
            )
        )
    return {_plain(code): known[_plain(group)] for code, group in own_map.items()}


def _fitting(codes: Sequence[str], sectors: Sequence[Sector]) -> list[str]:
    """The classifications that the codes could be in."""
    known = _table_codes(sectors)
    if not any(sector.isic for sector in sectors):
        return ["table"]
    # C10 could be WIOD's tenth sector or NACE's food, but not beside C1 or A01.
    if sum(not code.isdigit() and _plain(code) in known for code in codes) * 2 >= len(codes):
        return ["table"]
    for scheme, digits in (("nace1", 3), ("nace2", 4)):
        if sum(bool(re.fullmatch(rf"\d{{{digits}}}[A-Z]", re.sub(r"[. ]", "", code))) for code in codes) * 2 > len(
            codes
        ):
            return [scheme]
    divisions = {digits[:2] for digits in _digits(codes)}
    valid = {scheme: divisions & set(_crosswalk(scheme)) for scheme in REVISION}
    fitting = [scheme for scheme in REVISION if not any(valid[scheme] < other for other in valid.values())]
    counted = all(code.isdigit() and int(code) <= len(sectors) for code in codes)
    return fitting + ["position"] * counted


def _read_as(scheme: str, codes: Sequence[str], sectors: Sequence[Sector]) -> list[int]:
    if scheme == "table":
        known = _table_codes(sectors)
        return [known.get(_plain(code), UNKNOWN) for code in codes]
    if scheme == "position":
        return [int(code) - 1 if code.isdigit() and int(code) <= len(sectors) else UNKNOWN for code in codes]
    revision = max(sector.isic for sector in sectors)
    places: dict[int | None, int] = {d: place for place, sector in enumerate(sectors) for d in sector.divisions}
    return [places.get(division_in(revision, scheme, digits), UNKNOWN) for digits in _digits(codes)]


def _digits(codes: Sequence[str]) -> list[str]:
    """Each code's digits, with a leading zero restored where a program took 01.11 or 0111 for a number."""
    numbers = [found[1].strip() if (found := _CODE.fullmatch(code)) else "" for code in codes]
    bare = [code for code in codes if code.isdigit()]
    width = 0 if any(code[0] == "0" for code in bare) else max(map(len, bare), default=0)

    def restore(code: str, number: str) -> str:
        head, *tail = re.split(r"[., ]", number)
        if tail or len(head) == 1:
            return head.zfill(2) + "".join(tail)
        return head.zfill(width) if code.isdigit() and len(head) == width - 1 else head

    return [restore(code, number) for code, number in zip(codes, numbers, strict=True)]

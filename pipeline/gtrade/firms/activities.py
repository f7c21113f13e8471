"""From a column of activity codes to a world table's sectors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gtrade.errors import InputError, Problem, suggest
from gtrade.firms.activity_codes import parse_codes
from gtrade.firms.activity_column import SAY_WHICH, ActivityColumn, plain, table_codes
from gtrade.firms.classifications import REVISION as REVISION
from gtrade.firms.classifications import classes, in_isic
from gtrade.firms.coverage import UNKNOWN as UNKNOWN
from gtrade.firms.coverage import Coverage
from gtrade.firms.coverage import overlap as overlap
from gtrade.numerics.arrays import Bools, Ints
from gtrade.settings.data import Classification
from gtrade.world.sectors import SHARED, Sector


@dataclass(frozen=True)
class Activities:
    """What each of a column's distinct codes means."""

    places: Ints
    scheme: str
    """How they were read, in words."""


def read_activities(
    codes: Sequence[str],
    sectors: Sequence[Sector],
    classification: Classification = "auto",
    *,
    own_map: Mapping[str, str] | None = None,
    file: str = "firms",
) -> Activities:
    """The position of each distinct code's sector, or `UNKNOWN`.

    Under `auto`, codes that fit several classifications are an error, unless all give the same sectors.
    """
    given = _own_positions(own_map or {}, sectors)
    found = np.array([given.get(plain(code), UNKNOWN) for code in codes], dtype=np.int32)
    rest = [code for code, place in zip(codes, found, strict=True) if place == UNKNOWN]
    column = ActivityColumn(rest, sectors, guessed=classification == "auto")
    schemes = column.fitting(file) if column.guessed else [classification.replace("naf", "nace")]
    readings = {scheme: column.read_as(scheme) for scheme in schemes}
    if len({tuple(reading) for reading in readings.values()}) > 1:
        cause = f"the codes could be {' or '.join(sorted(readings))}, which give different sectors"
        raise InputError(Problem(file, cause, SAY_WHICH, "sector"))
    column.doubt(schemes[0], file)
    found[found == UNKNOWN] = readings[schemes[0]]
    used = ["the activity map"] * (len(rest) < len(codes)) + column.names(schemes)
    return Activities(found, " and ".join(used))


def activity_sectors(
    codes: Sequence[str],
    sectors: Sequence[Sector],
    classification: Classification = "auto",
    *,
    own_map: Mapping[str, str] | None = None,
    file: str = "firms",
) -> Ints:
    """The `places` of `read_activities`."""
    return read_activities(codes, sectors, classification, own_map=own_map, file=file).places


def read_divisions(
    codes: Sequence[str], revision: int, classification: Classification = "auto", *, file: str = "firms"
) -> Activities:
    """Each distinct code's two-digit division in ISIC 3 or 4, or `UNKNOWN`."""
    divisions = sorted({int(code[:2]) for code in classes(f"isic{revision}")})
    sectors = [Sector("", "", False, isic=revision, divisions=(division,)) for division in divisions]
    found = read_activities(codes, sectors, classification, file=file)
    return Activities(np.array([*divisions, UNKNOWN])[found.places], found.scheme)


def sectors_holding(code: str, scheme: str, sectors: Sequence[Sector]) -> Bools:
    """Every sector that holds a part of this ISIC code, where a list splits its division."""
    (parsed,), coverage = parse_codes([code]), Coverage(sectors)
    isic = in_isic(coverage.revision, scheme, parsed.digits) if parsed and coverage.revision else None
    if parsed is None or isic is None:
        return np.zeros(len(sectors), dtype=bool)
    held = np.array([any(part.lstrip(SHARED).startswith(isic) for part in sector.activities) for sector in sectors])
    return np.asarray(held | (np.arange(len(sectors)) == coverage.place(scheme, parsed.digits)))


def division_in(revision: int, scheme: str, digits: str) -> int | None:
    """The division, in this ISIC revision, of a code's digits; None if the scheme has no such code."""
    return int(isic[:2]) if (isic := in_isic(revision, scheme, digits)) else None


def _own_positions(own_map: Mapping[str, str], sectors: Sequence[Sector]) -> dict[str, int]:
    known = table_codes(sectors)
    codes = [sector.code for sector in sectors]
    if unknown := sorted({group for group in own_map.values() if plain(group) not in known}):
        raise InputError(
            *(
                f"The activity map has the group {name!r}, which is not a sector. {suggest(name, codes)}"
                for name in unknown
            )
        )
    return {plain(code): known[plain(group)] for code, group in own_map.items()}

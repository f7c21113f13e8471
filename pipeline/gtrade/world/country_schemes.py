"""Read a column of countries as a whole, since one number is different countries in different schemes.

400 is Jordan to ISO and Comtrade, and the United States in Eurostat's Geonomenclature.
"""

import csv
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from gtrade import checks
from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Ints
from gtrade.shipped import shipped
from gtrade.storage.source import Source
from gtrade.world import country_groups
from gtrade.world.countries import SPLIT_COUNTRIES, country_code
from gtrade.world.table import World

TOTAL = "total"
OUTSIDE, UNRECOGNISED, A_TOTAL = -2, -3, -4
SCHEMES = {"iso": "ISO's numbers", "comtrade": "Comtrade's numbers", "geonom": "Eurostat's Geonomenclature"}

DECISIVE_ODDS = 200
"""How much likelier one scheme must be than any that reads the numbers otherwise."""
# How much likelier a label is than that of a small country, if it is a large trader, in the table, or no country.
_LARGE, _IN_TABLE, _NO_COUNTRY = 20, 5, 1e-3
_ISO_PRIOR = 10
_LARGE_TRADERS = (
    "ARE ARG AUS AUT BEL BRA CAN CHE CHL CHN CZE DEU DNK ESP FIN FRA GBR GRC HKG HUN IDN IND IRL ISR ITA JPN KOR LUX "
    "MEX MYS NLD NOR PHL POL PRT ROU RUS SAU SGP SVK SWE THA TUR TWN USA VNM ZAF"
)
_REMEDY = "Set the table's `countries` setting to iso, comtrade or geonom, or write countries as ISO letters"


@dataclass(frozen=True)
class Countries:
    """What each of a column's distinct labels means."""

    labels: Sequence[str]
    """The labels, with numbers spelled out."""
    codes: Sequence[str | None]
    """An ISO-3 code, a table's own label, ROW, `TOTAL` for any sum of countries, or None if it is unknown."""
    scheme: str
    """How they were read, in words."""

    @property
    def names(self) -> list[str]:
        """The codes, with a total or an unknown label as it stands."""
        pairs = zip(self.labels, self.codes, strict=True)
        return [code if code and code != TOTAL else label for label, code in pairs]

    @property
    def whole(self) -> list[bool]:
        """Which labels are the total of all countries."""
        pairs = zip(self.labels, self.codes, strict=True)
        return [code == TOTAL and country_groups.is_whole(label) for label, code in pairs]

    @property
    def members(self) -> list[frozenset[str] | None]:
        """The countries in each total, where they are known."""
        pairs = zip(self.labels, self.codes, strict=True)
        return [country_groups.members(label) if code == TOTAL else None for label, code in pairs]

    def places(self, world: World) -> Ints:
        """Each label's position in the table, or `OUTSIDE` it, `UNRECOGNISED` or `A_TOTAL`."""

        def place(code: str | None) -> int:
            if code is None or code == TOTAL:
                return A_TOTAL if code else UNRECOGNISED
            return OUTSIDE if (found := world.find_country(code)) is None else found

        return np.array([place(code) for code in self.codes], dtype=np.int16)


def read_countries(
    labels: Sequence[str],
    scheme: str | None = None,
    *,
    known: Collection[str] = (),
    file: str = "",
    column: str | None = None,
) -> Countries:
    """The countries that a column's distinct `labels` name. Those that are `known` to a table stay as they are.

    Numbers are read in one of `SCHEMES`. Left open, it is the one under which they are valid, and are large traders or
    known. It is an error if that does not tell.
    """
    own = {label.upper(): label for label in known}
    labels = [str(label).strip() for label in labels]
    numbers = [label for label in labels if label.isdecimal() and label not in own]
    schemes = []
    if numbers:
        scheme = scheme if scheme in SCHEMES else _likeliest(numbers, own, file, column)
        spelled = {number: _numbered(scheme, number) or number for number in numbers}
        labels, schemes = [spelled.get(label, label) for label in labels], [SCHEMES[scheme]]

    def code(label: str) -> str | None:
        if label.isdecimal():
            return own.get(label)
        found = own.get(label.upper()) or SPLIT_COUNTRIES.get(label.upper()) or country_code(label)
        return found or (TOTAL if country_groups.is_total(label) else None)

    if len(numbers) < len(labels):
        schemes.append("country codes and names")
    return Countries(labels, [code(label) for label in labels], " and ".join(schemes))


def standard_names(source: Source, *columns: pd.Series) -> dict[str, str]:
    """The ISO-3 code for each label in a table's columns of regions, or the label itself if it is no country's.

    A table that lists its own regions may number them 1, 2 and so on.
    """
    labels = sorted({str(label) for column in columns for label in column.unique()})
    known = labels if _counted(labels) and not source.format.countries else ()
    return dict(
        zip(labels, read_countries(labels, source.format.countries, known=known, file=source.name).names, strict=True)
    )


def _counted(labels: Sequence[str]) -> bool:
    """Whether these are merely 1, 2, 3 and so on, with a few gaps."""
    plain = all(label.isdecimal() and label == str(int(label)) for label in labels)
    return plain and len(labels) > 1 and max(map(int, labels)) <= 1.5 * len(labels)


def _likeliest(numbers: Sequence[str], known: Collection[str], file: str, column: str | None) -> str:
    if _counted(numbers):
        cause = "the countries seem to be merely numbered from 1, and their names are lost"
        raise InputError(Problem(file, cause, _REMEDY, column))

    def weight(country: str | None) -> float:
        if country is None:
            return _NO_COUNTRY
        return (_LARGE if country in _LARGE_TRADERS.split() else 1) * (_IN_TABLE if country in known else 1)

    readings = {scheme: [_numbered(scheme, number) for number in numbers] for scheme in SCHEMES}
    odds = {scheme: sum(math.log(weight(country)) for country in reading) for scheme, reading in readings.items()}
    odds["iso"] += math.log(_ISO_PRIOR)
    best = max(odds, key=lambda scheme: odds[scheme])
    for rival in (scheme for scheme in SCHEMES if odds[best] - odds[scheme] < math.log(DECISIVE_ODDS)):
        for number, ours, theirs in zip(numbers, readings[best], readings[rival], strict=True):
            if ours and theirs and ours != theirs:
                cause = f"{number} is {ours} in {SCHEMES[best]} and {theirs} in {SCHEMES[rival]}, and either fits"
                raise InputError(Problem(file, cause, _REMEDY, column))
    strange = [number for number, country in zip(numbers, readings[best], strict=True) if not country]
    if max(2, len(numbers) / 4) < len(strange) < len(numbers):
        cause = (
            f"In {file}, the numbers of countries fit no known scheme: {SCHEMES[best]} lack {', '.join(strange[:5])}"
        )
        checks.stop("country-scheme", cause, _REMEDY)
    return best


def _numbered(scheme: str, number: str) -> str | None:
    """Comtrade has ISO's numbers, and more."""
    return _numbers().get((scheme, int(number))) or (None if scheme == "geonom" else country_code(number))


@cache
def _numbers() -> dict[tuple[str, int], str]:
    with shipped("gtrade/world/data/countries/numbers.csv").open(encoding="utf-8") as file:
        return {(row["scheme"], int(row["number"])): row["country"] for row in csv.DictReader(file)}

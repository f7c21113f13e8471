"""What a panel's sector and destination codes mean."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from gtrade.checks import collecting
from gtrade.errors import InputError
from gtrade.firms.activities import UNKNOWN, activity_sectors
from gtrade.numerics.arrays import Bools, Ints
from gtrade.settings.data import Classification
from gtrade.settings.volatility import Sample
from gtrade.world.countries import country_code
from gtrade.world.country_schemes import Countries, read_countries
from gtrade.world.editions import edition_sectors

HOME, ABROAD, EVERYWHERE = "home", "abroad", "all"
MANUFACTURING_DIVISIONS = range(15, 38)
"""In ISIC 3."""


def coded(column: pd.Series, rename: Callable[[list[str]], list[str]]) -> tuple[Ints, tuple[str, ...]]:
    """Each cell's position among the sorted new names, or -1 if it is blank, and those names."""
    column = column.astype("category")
    names, merged = np.unique(rename([str(label) for label in column.cat.categories]), return_inverse=True)
    narrow = np.int16 if len(names) < 2**15 else np.int32
    return np.append(merged, -1).astype(narrow)[column.array.codes], tuple(names.tolist())


def sector_names(codes: list[str], digits: int | None, groups: Mapping[str, str]) -> list[str]:
    """The codes cut to `digits` characters, and then merged into their groups."""
    if digits:
        codes = [re.sub(r"[., ]", "", re.sub(r"^\d(?=[.,])", r"0\g<0>", code)) for code in codes]
        # A program that took 0111 for a number left 111, and then no code starts with a zero.
        if not any(code.startswith("0") for code in codes):
            width = max(map(len, codes), default=0)
            codes = [code.zfill(width) if code.isdigit() and len(code) == width - 1 else code for code in codes]
        codes = [code[:digits] for code in codes]
    by_code = {code.lstrip("0"): group for code, group in groups.items()}
    return [groups.get(code) or by_code.get(code.lstrip("0"), code) for code in codes]


def destination_name(label: str) -> str:
    """One name for all spellings of a country. Numbers stay as they are, since they may be anyone's codes."""
    if label.lower() in (HOME, "domestic"):
        return HOME
    return label if label.isdigit() or label in (ABROAD, EVERYWHERE) else country_code(label) or label


def countries_of(destinations: Sequence[str], scheme: str | None = None) -> Countries:
    """What the destinations are. Numbers that fit no one scheme are the user's own, and name no country."""
    with suppress(InputError), collecting() as doubts:
        found = read_countries(destinations, scheme)
        # 0 is the world to Comtrade, but in a short list it is as likely to be home.
        if scheme or not (doubts or ("0" in destinations and (len(destinations) < 3 or None in found.codes))):
            return found
    named = read_countries([f"No. {name}" if name.isdecimal() else name for name in destinations])
    return replace(named, scheme="the panel's own codes")


def home_markets(destinations: Sequence[str], named: str | None, country: str, scheme: str | None = None) -> Bools:
    """Which destinations are home: the `named` one, or else those that say so or name the `country`."""
    if named is not None:
        wanted = {HOME, destination_name(named).lstrip("0")}
        return np.array([name.lstrip("0") in wanted for name in destinations], dtype=bool)
    ours = {HOME, country_code(country) or country}
    return np.array([name in ours for name in countries_of(destinations, scheme).names], dtype=bool)


def matching_sectors(sectors: Sequence[str], patterns: Sequence[str], setting: str) -> Bools:
    """The sectors that fit a code, a range such as 15-37 or a pattern such as 3*. It is an error if none does."""

    def fits(code: str, pattern: str) -> bool:
        if span := re.fullmatch(r"(\d+)-(\d+)", pattern):
            leading = re.sub(r"\D", "", code)[: len(span[2])]
            return bool(leading) and int(span[1]) <= int(leading) <= int(span[2])
        return fnmatchcase(code.upper(), pattern.upper()) or code.lstrip("0") == pattern.lstrip("0")

    found = np.array([any(fits(code, pattern) for pattern in patterns) for code in sectors], dtype=bool)
    if patterns and not found.any():
        raise InputError(
            f"Setting volatility.sample.{setting} fits none of the panel's sectors, "
            f"which run from {sectors[0]} to {sectors[-1]}. Give codes, ranges such as 15-37, or patterns such as 3*."
        )
    return found


def manufacturing_sectors(sectors: Sequence[str], sample: Sample) -> Bools:
    """The sectors that the settings list, or else those of ISIC's manufacturing; none if the codes do not tell."""
    if sample.manufacturing or sample.classification == "own":
        return matching_sectors(sectors, sample.manufacturing, "manufacturing")
    known = edition_sectors("wiod2013")
    with collecting():  # Doubts about single codes hardly bear on so broad a subset.
        try:
            readings = [activity_sectors(sectors, known, sample.classification)]
        except InputError:  # Bare divisions fit many classifications, of which ISIC's revisions are the usual ones.
            usual: list[Classification] = ["isic3", "isic4"] if max(map(len, sectors)) <= 2 else []
            readings = [place for name in usual if UNKNOWN not in (place := activity_sectors(sectors, known, name))]
    factories = [index for index, sector in enumerate(known) if sector.divisions[0] in MANUFACTURING_DIVISIONS]
    found = {tuple(np.isin(place, factories)) for place in readings if np.mean(place == UNKNOWN) <= 0.5}
    return np.array(found.pop()) if len(found) == 1 else np.zeros(len(sectors), dtype=bool)

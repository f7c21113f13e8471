"""The tidy layout: one flow in each row."""

from dataclasses import replace

import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.storage.years import one_year
from gtrade.world.assemble import from_records, relabel
from gtrade.world.editions import Recognised, recognise
from gtrade.world.sectors import Sector, sectors_from
from gtrade.world.table import FINAL, World

LABELS = ("origin", "sector", "destination", "use")
_FLAGS = {"1": 1, "true": 1, "yes": 1, "y": 1, "t": 1, "0": 0, "false": 0, "no": 0, "n": 0, "f": 0, "": 0}


def from_tidy(source: Source, year: int | None, sector_list: Source | None) -> World:
    """The table. Its sectors are those of a published table, or else in `sector_list`."""
    columns = [
        *(Column(name, Kind.TEXT) for name in LABELS),
        Column("value", Kind.NUMBER),
        Column("year", Kind.YEAR, True),
    ]
    records, year = one_year(read_table(source, columns), year, source.name, "world.year")
    codes = {*records["sector"].cat.categories, *records["use"].cat.categories}
    finals = {code: FINAL for code in codes if code.lower() == FINAL}
    sectors, names = _sectors(source, codes - set(finals), sector_list)
    sector, use = relabel(records["sector"], names), relabel(records["use"], names | finals)
    unknown = "this code is not in the sector list", "Add it there"
    problems = problems_at(records[sector.isna()], "sector", *unknown) + problems_at(
        records[use.isna()], "use", *unknown
    )
    if not finals:
        problems.append(Problem(source.name, "no flow is for final use", "Mark those that are as 'final'", "use"))
    if problems:
        raise InputError(*problems)
    labels = [records["origin"].array, sector, records["destination"].array, use]
    return replace(from_records(source.name, labels, records["value"].to_numpy(), sectors), year=year)


def read_sector_list(source: Source) -> tuple[Sector, ...]:
    """A user's sectors: code and tradable, and optionally any other field of a `Sector`."""
    optional = ("name", "merchant", "dropped", "isic", "divisions", "classes", "aliases")
    columns = [Column("code", Kind.TEXT), Column("tradable", Kind.TEXT)]
    records = read_table(source, columns + [Column(name, Kind.TEXT, optional=True, blanks=True) for name in optional])
    text = (
        pd.DataFrame({name: records.get(name, "") for name in ("code", "tradable", *optional)}).astype(str).fillna("")
    )
    problems = problems_at(records[text["code"].duplicated()], "code", "the code appears twice", "Keep one row")
    for name in ("tradable", "merchant", "dropped"):
        text[name] = text[name].str.lower().map(_FLAGS)
        problems += problems_at(records[text[name].isna()], name, "this is not a yes or a no", "Write 1 or 0")
    for name, form, remedy in (
        ("isic", "[034]?", "Write 3 or 4"),
        ("divisions", r"(\d\d?(-\d\d?)? ?)*", "Write them like 30 32-33"),
        ("classes", r"((~|[a-z]+\d?:)?\d{2,4}( |$))*", "Write them like 241 2431"),
    ):
        problems += problems_at(records[~text[name].str.fullmatch(form)], name, "this cannot be read", remedy)
    if problems:
        raise InputError(*problems)
    return sectors_from(text.assign(name=text["name"].mask(text["name"] == "", text["code"]), isic="0" + text["isic"]))


def _sectors(source: Source, codes: set[str], sector_list: Source | None) -> Recognised:
    """The sector list, and the code in it for each of the file's codes."""
    if sector_list is not None:
        own = read_sector_list(sector_list)
        known = {sector.code.upper(): sector.code for sector in own}
        return own, {code: known[code.upper()] for code in codes if code.upper() in known}
    if found := recognise(codes):
        return found
    cause = "the sector codes are not those of a WIOD or ICIO table"
    raise InputError(
        Problem(source.name, cause, "List them in a table of code and tradable, and set world.sectors", "sector")
    )

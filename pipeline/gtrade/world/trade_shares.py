"""Read a table of trade shares: square, with a row for each buying country, or long, with a row for each pair."""

import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.containers import Format
from gtrade.storage.frames import FrameSource, TableLike, as_source
from gtrade.storage.grid import read_grid
from gtrade.storage.headers import simplify
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import column_names, format_of, problems_at, read_table
from gtrade.world.country_schemes import standard_names
from gtrade.world.totals import rows_without_totals

LONG = ["destination", "origin", "share"]
# Printed shares may sum to a little over 1.
ROUNDING = 0.01


def read_trade_shares(source: TableLike) -> pd.DataFrame:
    """Each destination's (row's) share of spending on each origin (column). A blank or absent pair has no trade."""
    source = as_source(source, "trade_shares")
    if (
        isinstance(source, FrameSource)
        and source.frame.index.name is None
        and source.frame.index.inferred_type == "string"
    ):
        source = as_source(source.frame.rename_axis(LONG[0]).reset_index(), "trade_shares")
    names = [source.format.columns.get(name, name) for name in LONG]
    header = _header(source, names)
    is_long = simplify(names[1]) in map(simplify, header)
    pairs = _read_long(source) if is_long else _read_square(source, header, names[0])
    countries = standard_names(source, pairs["destination"], pairs["origin"])
    pairs = pairs.assign(**{name: pairs[name].astype(str).map(countries) for name in LONG[:2]}).fillna({"share": 0})
    pairs = rows_without_totals(pairs, LONG[:2], source.name)

    def at(rows: pd.Series, cause: str, remedy: str) -> list[Problem]:
        return problems_at(pairs[rows].drop_duplicates(["file", "row"]), None, cause, remedy)

    by_buyer = pairs["destination"]
    total = pairs["share"].groupby(by_buyer).transform("sum")
    at_home = pairs["share"].where(pairs["origin"] == by_buyer, 0).groupby(by_buyer).transform("sum")
    problems = [
        *at(pairs.duplicated(LONG[:2], keep=False), "a pair of countries appears twice", "Name each country once"),
        *at(pairs["share"] < 0, "a share is negative", "Set it to 0"),
        *at(total > 1 + ROUNDING, "a buyer's shares sum to over 1", "Let rows buy, and give fractions of spending"),
        *at(at_home <= 0, "a buyer has no share from itself", "Give shares of all spending, not of imports"),
    ]
    if unmatched := sorted(set(pairs["destination"]) ^ set(pairs["origin"])):
        cause = f"these are not both a buyer and a seller: {', '.join(unmatched)}"
        problems.append(Problem(source.name, cause, "List the same countries on both sides, with no totals"))
    if pairs["destination"].nunique() < 2:
        problems.append(Problem(source.name, "it has fewer than two countries", "Add a row and a column for each"))
    if problems:
        raise InputError(*problems)
    return pairs.pivot(index="destination", columns="origin", values="share").fillna(0.0)


def _header(source: Source, names: list[str]) -> list[str]:
    """The row that holds one of these names. A matrix may have none, and then it is the first full row."""
    header = list(column_names(source, names))
    named = set(map(simplify, names)) & set(map(simplify, header))
    if named or format_of(source) not in (Format.TEXT, Format.WORKBOOK):
        return header
    grid = read_grid(source)
    rows = [[cell.strip() for cell in grid.row(index)] for index in range(len(grid))]
    widest = max((sum(map(bool, row)) for row in rows), default=0)
    return next((row for row in rows if sum(map(bool, row)) >= widest - 1), header)


def _read_long(source: Source) -> pd.DataFrame:
    columns = [*(Column(name, Kind.COUNTRY) for name in LONG[:2]), Column("share", Kind.NUMBER, blanks=True)]
    return read_table(source, columns)


def _read_square(source: Source, header: list[str], label: str) -> pd.DataFrame:
    """The buyers' labels are in the column of that name, or else in the first."""
    label = next((name for name in header if simplify(name) == simplify(label)), header[0] if header else label)
    origins = [name for name in dict.fromkeys(header) if name and name != label]
    format = source.format.model_copy(update={"columns": {"destination": label}})
    columns = [Column("destination", Kind.COUNTRY), *(Column(name, Kind.NUMBER, blanks=True) for name in origins)]
    records = read_table(source.model_copy(update={"format": format}), columns)
    return records.melt(["file", "row", "destination"], origins, "origin", "share")

"""The layout of the OECD's Inter-Country Input-Output tables, editions 2016 to 2023."""

import re

from gtrade.errors import InputError, Problem
from gtrade.storage.grid import Grid
from gtrade.storage.headers import SEARCHED_ROWS
from gtrade.world.assemble import Label, from_matrix
from gtrade.world.editions import recognise
from gtrade.world.table import FINAL, World

_EDITIONS = ("icio2016", "icio2018", "icio2021", "icio2023")
_FINAL_USES = {"HFCE", "NPISH", "NPS", "GGFC", "GFCF", "INVNT", "INV", "P33", "DIRP", "DPABR", "NONRES"}


def from_sheet(grid: Grid) -> World | None:
    """The table, or None if this is not one. Totals, taxes and the discrepancy column are not flows."""
    opening = range(min(len(grid), SEARCHED_ROWS))
    top = next((index for index in opening if sum(map(bool, map(_label, grid.row(index, 8)))) >= 4), None)
    if top is None:
        return None
    columns = {place: label for place, cell in enumerate(grid.row(top)) if (label := _label(cell))}
    stubs = {index: grid.row(index, max(min(columns), 1)) for index in range(top + 1, len(grid))}
    rows = {index: label for index, stub in stubs.items() if stub and (label := _label(stub[-1]))}
    codes = {code for _, code in (*rows.values(), *columns.values())} - {FINAL}
    if (found := recognise(codes, _EDITIONS)) is None:
        cause = "its industries are not those of an ICIO edition from 2016 to 2023"
        raise InputError(Problem(grid.file, cause, "Write it as a tidy table, with its own sector list"))
    sectors, names = found
    sellers, buyers = (
        [(country, names.get(code, FINAL)) for country, code in side.values()] for side in (rows, columns)
    )
    return from_matrix(grid.file, sellers, buyers, grid.numbers(list(rows), list(columns)), sectors)


def _label(cell: str) -> Label | None:
    """AUS_01T03 is a sector. AUS_HFCE is a final use, which the 2016 edition writes HFCE_AUS."""
    first, _, second = cell.upper().partition("_")
    country, item = (second, first) if first in _FINAL_USES else (first, second)
    if not re.fullmatch(r"[A-Z]{2}[A-Z\d]", country) or item in ("", "TAXSUB"):
        return None
    return country, FINAL if item in _FINAL_USES else item

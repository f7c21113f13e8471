"""Clean customs records and attach them to firms."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.firms.accounts import MOSTLY
from gtrade.firms.activities import UNKNOWN
from gtrade.firms.records import ANY, Trade
from gtrade.numerics.arrays import Bools, Ints
from gtrade.storage.identifiers import positions
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.tabular import problems_at
from gtrade.world.countries import REST_OF_WORLD, country_code
from gtrade.world.table import World

_SHARED = [
    Column("firm_id", Kind.IDENTIFIER, blanks=True),
    Column("value", Kind.NUMBER, blanks=True),
    Column("year", Kind.YEAR, optional=True),
]
EXPORT_COLUMNS = [*_SHARED, Column("destination", Kind.TEXT, blanks=True)]
IMPORT_COLUMNS = [
    *_SHARED,
    Column("origin", Kind.TEXT, blanks=True),
    Column("sector", Kind.TEXT, optional=True, blanks=True),
    Column("product", Kind.TEXT, optional=True, blanks=True),
]
_OUTSIDE, _UNRECOGNISED = -2, -3

Goods = tuple[str, Callable[[Sequence[str]], Ints]]
"""The column that says what was imported, and the function that finds the sectors of its codes."""


def clean_customs(
    name: str,
    records: pd.DataFrame,
    firms: pd.DataFrame,
    listed: pd.Series,
    world: World,
    year: int | None,
    goods: Goods | None = None,
) -> tuple[Trade, pd.DataFrame]:
    """The links of the `firms` that were kept, out of all that were `listed`, and their ledger.

    There may be tens of millions of records, so rules only mark them, and they are copied once.
    """
    value = records["value"].to_numpy()
    ledger, kept = Ledger(name, value), np.ones(len(value), dtype=bool)

    def drop(reason: str, where: Bools) -> None:
        where = where & kept
        ledger.drop(reason, value[where])
        kept[where] = False

    def refuse_most(where: Bools, column: str, cause: str, remedy: str, share: float = MOSTLY) -> None:
        if np.count_nonzero(where & kept) > share * np.count_nonzero(kept):
            raise InputError(*problems_at(records[where & kept], column, cause, remedy))

    if "year" in records and year is not None:
        other_year = records["year"].to_numpy() != year
        refuse_most(other_year, "year", f"no record is for {year}", "Add that year, or set firms.year", share=1 - 1e-12)
        drop("another year", other_year)
    drop("value missing", np.isnan(value))
    drop("value negative", value < 0)
    drop("value zero", value == 0)

    firm = positions(records["firm_id"], firms["firm_id"])
    if (firm < 0).any():
        orphan = positions(records["firm_id"], listed) < 0
        cause, remedy = "no identifier is in the table of firms", "Give both tables the same kind of identifier"
        refuse_most(orphan, "firm_id", cause, remedy, share=1 - 1e-12)
        drop("firm not in the table of firms", orphan)
        drop("firm was dropped", firm < 0)

    column = "destination" if "destination" in records else "origin"
    partner = _by_label(records[column], lambda labels: _partners(labels, world))
    refuse_most(partner == _UNRECOGNISED, column, "most labels are not countries", "Use ISO codes or English names")
    rest = world.find_country(REST_OF_WORLD)
    for code, reason in ((_OUTSIDE, "country outside the table"), (_UNRECOGNISED, "unknown country code")):
        if rest is None:
            drop(f"{reason}, which has no rest of the world", partner == code)
        else:
            ledger.note(f"{reason}, sent to the rest of the world", np.count_nonzero(kept & (partner == code)))
            partner[partner == code] = rest

    if goods is None:
        sector = np.asarray(firms["sector"], dtype=np.int16)[firm]
    else:
        column, classify = goods
        sector = _by_label(records[column], classify)
        unknown = (sector == UNKNOWN) & records[column].notna().to_numpy()
        refuse_most(unknown, column, "most codes fit no sector", "Check firms.classification and firms.concordance")
        drop(f"unknown {column} code", unknown)

    links = Trade(firm, partner, sector, value)
    trade = (links if kept.all() else links[kept]).summed()
    ledger.merge("same firm, partner and sector as another row", np.count_nonzero(kept) - len(trade))
    return trade, ledger.close(trade.value)


def _by_label(labels: pd.Series, find: Callable[[Sequence[str]], Ints]) -> Ints:
    """Look each distinct label up once. An empty cell is `ANY`."""
    return np.append(find(list(labels.cat.categories)), ANY).astype(np.int16)[labels.array.codes]


def _partners(labels: Sequence[str], world: World) -> Ints:
    def place(label: str) -> int:
        found = world.find_country(label)
        return found if found is not None else _OUTSIDE if country_code(label) else _UNRECOGNISED

    return np.array([place(label) for label in labels], dtype=np.int16)

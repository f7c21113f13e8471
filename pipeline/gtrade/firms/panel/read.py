"""Read a panel of firms' sales: by destination, or as totals with exports and customs records."""

import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from gtrade.errors import InputError, Problem, gathering
from gtrade.firms.panel.cleaning import clean_panel
from gtrade.firms.panel.exports import merge_customs, split_home_and_abroad
from gtrade.firms.panel.records import Panel
from gtrade.settings.base import TableFormat
from gtrade.settings.volatility import Sample
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source, source_at
from gtrade.storage.tabular import read_table
from gtrade.world.aggregate import read_map

log = logging.getLogger(__name__)

KEYS = [Column("firm_id", Kind.IDENTIFIER, blanks=True), Column("year", Kind.YEAR)]
PANEL_COLUMNS = [
    *KEYS,
    Column("sector", Kind.TEXT, blanks=True),
    Column("sales", Kind.NUMBER, blanks=True),
    Column("destination", Kind.TEXT, optional=True, blanks=True),
    Column("exports", Kind.NUMBER, optional=True, blanks=True),
]
CUSTOMS_COLUMNS = [*KEYS, Column("destination", Kind.TEXT, blanks=True), Column("value", Kind.NUMBER, blanks=True)]


def read_panel(
    panel: Path | str | pd.DataFrame,
    customs: Path | str | pd.DataFrame | None = None,
    *,
    sample: Sample | None = None,
    home: str = "FRA",
    format: TableFormat | None = None,
) -> Panel:
    """A clean panel from a file or a frame of firm_id, year, sector, sales, and optionally destination or exports.

    `customs` has firm_id, year, destination and value. `format` says how to read the panel's file.
    """
    records = _records(panel, PANEL_COLUMNS, format)
    declarations = None if customs is None else _records(customs, CUSTOMS_COLUMNS, None)
    return _build(records, declarations, sample or Sample(), home, {})[0]


def ingest_panel(
    panel: Source, customs: Source | None, sector_map: Source | None, sample: Sample, home: str
) -> tuple[Panel, pd.DataFrame]:
    """The panel and its ledger. Every table is read before any problem is reported."""
    log.info("reading the panel")
    with gathering() as attempt:
        with attempt():
            records = read_table(panel, PANEL_COLUMNS).drop(columns=["file", "row"])
        with attempt():
            declarations = read_table(customs, CUSTOMS_COLUMNS) if customs else None
        with attempt():
            groups = read_map(sector_map) if sector_map else {}
    log.info("cleaning %s rows", f"{len(records):,}")
    return _build(records, declarations, sample, home, groups)


def _records(table: Path | str | pd.DataFrame, columns: list[Column], format: TableFormat | None) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame):
        return read_table(source_at(table, format), columns)
    faults = {c.name: ("there is no such column", "Add it") for c in columns if not c.optional and c.name not in table}
    for column in columns:
        if column.name in table and not _fits(table[column.name], column.kind):
            faults[column.name] = f"not every cell is a {column.kind.name.lower()}", "Correct the cells or the type"
    if faults:
        raise InputError(*(Problem("The frame", cause, remedy, name) for name, (cause, remedy) in faults.items()))
    return table


def _fits(cells: pd.Series, kind: Kind) -> bool:
    if kind is Kind.YEAR:
        return bool(is_integer_dtype(cells) and cells.between(0, 9999).fillna(False).all())
    return kind is not Kind.NUMBER or (is_numeric_dtype(cells) and not np.isinf(cells).any())


def _build(
    records: pd.DataFrame, customs: pd.DataFrame | None, sample: Sample, home: str, groups: Mapping[str, str]
) -> tuple[Panel, pd.DataFrame]:
    if customs is not None and "destination" in records:
        raise InputError("The panel is by destination already. Leave out the customs table, or give firms' totals.")
    ledger, others = Ledger("panel", records["sales"]), []
    panel, exports = clean_panel(records, sample, home, groups, ledger)
    if customs is not None:
        panel, customs_ledger = merge_customs(panel, exports, customs, sample, home, ledger)
        others.append(customs_ledger)
    elif exports is not None:
        panel = split_home_and_abroad(panel, exports, ledger)
    return panel, pd.concat([ledger.close(panel.sales), *others], ignore_index=True)

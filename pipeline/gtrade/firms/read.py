"""Read a country's firms with their customs records."""

import logging
from collections.abc import Sequence

import pandas as pd

from gtrade.errors import InputError, Problem, gathering
from gtrade.firms import accounts, customs
from gtrade.firms.activities import activity_sectors
from gtrade.firms.products import product_sectors
from gtrade.firms.records import Firms, Trade
from gtrade.numerics.arrays import Ints
from gtrade.settings.data import Classification
from gtrade.storage.frames import TableLike, TablesLike, as_source, as_sources
from gtrade.storage.source import Source
from gtrade.storage.tabular import read_table
from gtrade.storage.years import choose_year
from gtrade.world.aggregate import read_map
from gtrade.world.table import World

log = logging.getLogger(__name__)

COLUMNS = {"firms": accounts.COLUMNS, "exports": customs.EXPORT_COLUMNS, "imports": customs.IMPORT_COLUMNS}


def read_firms(
    folder: TablesLike,
    world: World,
    *,
    year: int | None = None,
    classification: Classification = "auto",
    concordance: "TableLike | None" = None,
) -> Firms:
    """The tables firms, exports and imports in a folder, cleaned and classified as in `world`."""
    sources = as_sources(folder, list(COLUMNS), ["firms"], besides=[concordance])
    products = None if concordance is None else as_source(concordance, "concordance")
    return ingest_firms(sources, world, year, classification, products)[0]


def ingest_firms(
    tables: dict[str, Source],
    world: World,
    year: int | None = None,
    classification: Classification = "auto",
    concordance: Source | None = None,
    activity_map: Source | None = None,
) -> tuple[Firms, pd.DataFrame]:
    """The firms and the ledger. Every table is read before any problem is reported."""
    own_map = read_map(activity_map) if activity_map else None

    def activities(codes: Sequence[str], table: str) -> Ints:
        return activity_sectors(codes, world.sectors, classification, own_map=own_map, file=tables[table].name)

    def goods(records: pd.DataFrame) -> customs.Goods:
        if "sector" in records:
            return "sector", lambda codes: activities(codes, "imports")
        if "product" in records and concordance:
            return "product", lambda codes: product_sectors(codes, concordance, world.sectors)
        if "product" in records:
            remedy = "Set firms.concordance to a file from WITS (HS to ISIC) or Eurostat (CN to CPA)"
            raise InputError(Problem(tables["imports"].name, "products need a concordance", remedy, "product"))
        remedy = "Add one, if need be empty, or map yours in the table's `columns` setting"
        raise InputError(Problem(tables["imports"].name, "there is no column 'sector' or 'product'", remedy))

    firms, trade, ledgers = None, {"exports": Trade.none(), "imports": Trade.none()}, []
    with gathering() as attempt:
        with attempt():
            log.info("reading firms")
            records = read_table(tables["firms"], COLUMNS["firms"])
            year = choose_year(records, year, tables["firms"].name, "firms.year", usual=world.year)
            listed = pd.Series(records["firm_id"].cat.categories)
            firms, ledger = accounts.clean_accounts(records, world, year, lambda codes: activities(codes, "firms"))
            ledgers.append(ledger)
        for name in trade:
            with attempt():
                if name in tables:
                    log.info("reading %s", name)
                    records = read_table(tables[name], COLUMNS[name])
                    year = year or choose_year(records, None, tables[name].name, "firms.year", usual=world.year)
                    bought = goods(records) if name == "imports" else None
                    if firms is not None:
                        trade[name], ledger = customs.clean_customs(name, records, firms, listed, world, year, bought)
                        ledgers.append(ledger)
    return Firms(firms, trade["exports"], trade["imports"]), pd.concat(ledgers, ignore_index=True)

"""Read and clean a yearly panel of firms' accounts, with the countries that they trade with or are tied to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem, gathering
from gtrade.numerics.arrays import Ints
from gtrade.storage.identifiers import positions
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.world.countries import REST_OF_WORLD, country_code
from gtrade.world.table import World

PARTNER = {"exports": "destination", "imports": "origin", "affiliates": "country", "parents": "country"}
"""Each table of links, and its column of countries."""
COSTS = ("labor_costs", "input_costs")
MOSTLY = 0.5

_KEY = [Column("firm_id", Kind.IDENTIFIER, blanks=True), Column("year", Kind.YEAR)]
_VALUE = Column("value", Kind.NUMBER, optional=True, blanks=True)
COLUMNS = {
    "firms": [
        *_KEY,
        Column("sector", Kind.TEXT, blanks=True),
        Column("value_added", Kind.NUMBER, blanks=True),
        *(Column(name, Kind.NUMBER, optional=True, blanks=True) for name in COSTS),
    ],
    **{table: [*_KEY, Column(partner, Kind.TEXT, blanks=True), _VALUE] for table, partner in PARTNER.items()},
}


@dataclass(frozen=True, eq=False)
class TradePanel:
    accounts: pd.DataFrame
    """`firm` (a number), year, sector, value_added and `COSTS`, in order of firm and year."""
    links: Mapping[str, pd.DataFrame]
    """For each table given: the `row` of accounts, the `partner` as a position in the world table, and the `value`."""

    def frames(self) -> dict[str, pd.DataFrame]:
        return {"accounts": self.accounts, **self.links}

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame], names: list[str]) -> "TradePanel":
        return TradePanel(read("accounts"), {name: read(name) for name in PARTNER if name in names})


def read_trade_panel(tables: Mapping[str, Source], world: World, home: str) -> tuple[TradePanel, pd.DataFrame]:
    """The panel and its ledger. Only the table `firms` is required."""
    records = {}
    with gathering() as attempt:
        for name, source in tables.items():
            with attempt():
                records[name] = read_table(source, COLUMNS[name])
    identifiers = records["firms"]["firm_id"].cat.categories
    accounts, ledger = _clean_accounts(records.pop("firms"), tables["firms"].name)
    links, ledgers = {}, [ledger]
    with gathering() as attempt:
        for name, listed in records.items():
            with attempt():
                row = _rows(accounts, positions(listed["firm_id"], identifiers), listed["year"].to_numpy())
                links[name], ledger = _clean_links(name, listed, row, world, world.country_index(home))
                ledgers.append(ledger)
    return TradePanel(accounts, links), pd.concat(ledgers, ignore_index=True)


def _clean_accounts(records: pd.DataFrame, file: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    ledger, amounts = Ledger("firms", records["value_added"]), ["value_added", *COSTS]
    records = records.assign(
        firm=records["firm_id"].cat.codes, **{name: np.nan for name in COSTS if name not in records}
    )
    records = ledger.without(
        records, records["firm_id"].isna() | records["sector"].isna(), "no identifier or no sector"
    )
    if records.duplicated(["firm", "year"]).any():
        copies = records.duplicated(["firm", "year", "sector", *amounts])
        records = ledger.without(records, copies, "exact copy of another row")
        if (twice := records.duplicated(["firm", "year"])).any():
            raise InputError(
                *problems_at(records[twice], "year", "the firm has other accounts for this year", "Keep one row")
            )
    records = ledger.without(records, ~(records["value_added"] > 0), "value added not positive")
    accounts = records[["firm", "year", "sector", *amounts]].sort_values(["firm", "year"], ignore_index=True)
    if not ((accounts["firm"].diff() == 0) & (accounts["year"].diff() == 1)).any():
        raise InputError(Problem(file, "no firm has positive value added in two years running", "Add more years"))
    return accounts, ledger.close(accounts["value_added"])


def _rows(accounts: pd.DataFrame, firm: Ints, year: Ints) -> Ints:
    """The row of each firm and year in the accounts, or -1."""
    known = accounts["firm"].to_numpy(np.int64) * 10_000 + accounts["year"].to_numpy()
    return np.asarray(pd.Index(known).get_indexer(firm.astype(np.int64) * 10_000 + year))


def _clean_links(
    name: str, records: pd.DataFrame, row: Ints, world: World, home: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One link for each firm, year and region. Without a column of values, each record counts as 1."""

    def place(label: str) -> int:
        found = world.find_country(label)
        if found is None and country_code(label):
            found = world.find_country(REST_OF_WORLD)
        return -1 if found is None else found

    labels = records[PARTNER[name]]
    partner = np.array([*map(place, labels.cat.categories), -1])[labels.cat.codes]
    value = records["value"].to_numpy() if "value" in records else np.ones(len(records))
    faults = {
        "firm_id": (row < 0, "match no firm and year of the accounts"),
        PARTNER[name]: (partner < 0, "name no country"),
    }
    for column, (where, cause) in faults.items():
        if where.sum() > MOSTLY * len(where):
            raise InputError(*problems_at(records[where], column, f"most rows {cause}", "Check the column"))

    ledger, kept = Ledger(name, value), np.ones(len(records), dtype=bool)
    reasons = {
        "no accounts for this firm and year": row < 0,
        "unknown or missing country": partner < 0,
        "the partner is the home country": partner == home,
        "value not positive": ~(value > 0),
    }
    for reason, where in reasons.items():
        ledger.drop(reason, value[kept & where])
        kept &= ~where
    keys, link = np.unique(row[kept] * len(world.countries) + partner[kept], return_inverse=True)
    ledger.merge("same firm, year and region as another row", kept.sum() - len(keys))
    row, partner = np.divmod(keys, len(world.countries))
    summed = np.bincount(link, value[kept])
    links = pd.DataFrame({"row": row.astype(np.int32), "partner": partner.astype(np.int16)})
    return links.assign(value=summed if "value" in records else np.nan), ledger.close(summed)

"""Read and clean seller-buyer transactions, and the labour shares of the sellers' country."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.world.countries import standard_label

PAIR = ["destination", "seller", "buyer"]
YEAR = Column("year", Kind.YEAR, optional=True)
TRANSACTIONS = [
    Column("seller", Kind.IDENTIFIER, blanks=True),
    Column("buyer", Kind.IDENTIFIER, blanks=True),
    Column("destination", Kind.TEXT, blanks=True),
    Column("value", Kind.NUMBER, blanks=True),
    YEAR,
]
PRODUCERS = [
    Column("firm_id", Kind.IDENTIFIER),
    Column("labor_cost", Kind.NUMBER, blanks=True),
    Column("input_purchases", Kind.NUMBER, blanks=True),
    YEAR,
]


def read_relationships(
    source: Source, destinations: Sequence[str], home: str, year: int | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each `destination`, `seller` and `buyer`, with the year's `value`; and the ledger.

    Firms become numbers. Returns are netted within a pair, and a pair with nothing left is no relationship.
    """
    records = read_table(source, TRANSACTIONS)
    ledger = Ledger("transactions", records["value"])
    records = _in_year(records, year, source, ledger)
    records = ledger.without(records, records[[*PAIR, "value"]].isna().any(axis=1), "a blank cell")

    labels, known = records["destination"].cat, pd.Index(destinations)
    countries = pd.Index([standard_label(label) for label in labels.categories], dtype=str)
    codes = {
        "destination": known.get_indexer(countries)[labels.codes],
        "seller": records["seller"].cat.codes,
        "buyer": records["buyer"].cat.codes,
    }
    records = pd.DataFrame(codes | {"value": records["value"], "at_home": (countries == home)[labels.codes]})
    records = ledger.without(records, records["at_home"], "sold at home")
    records = ledger.without(records, records["destination"] < 0, "destination not in the table of destinations")

    pairs = records.groupby(PAIR)["value"].sum().reset_index()
    ledger.merge("same seller and buyer", len(records) - len(pairs))
    pairs = ledger.without(pairs, pairs["value"] <= 0, "no sales net of returns")
    if pairs.empty:
        remedy = "Check the values, and that both tables name the same destinations"
        raise InputError(Problem(source.name, "no sale to a listed destination abroad is left", remedy))
    pairs["destination"] = pd.Categorical.from_codes(pairs["destination"], known)
    return pairs.reset_index(drop=True), ledger.close(pairs["value"])


def read_labor_shares(source: Source, year: int | None = None) -> tuple[np.ndarray, pd.DataFrame]:
    """Each producer's production labour over that labour plus its purchases of inputs; and the ledger."""
    records = read_table(source, PRODUCERS)
    records["value"] = records["labor_cost"] + records["input_purchases"]
    ledger = Ledger("producers", records["value"])
    records = _in_year(records, year, source, ledger)
    if len(repeated := records[records.duplicated("firm_id", keep=False)]):
        raise InputError(*problems_at(repeated, "firm_id", "these rows are for one firm", "Add them up, or keep one"))
    usable = (records["labor_cost"] >= 0) & (records["input_purchases"] >= 0) & (records["value"] > 0)
    records = ledger.without(records, ~usable, "blank, negative or no costs")
    if records.empty:
        raise InputError(Problem(source.name, "no producer has usable costs", "Check the columns, or remove the file"))
    return (records["labor_cost"] / records["value"]).to_numpy(), ledger.close(records["value"])


def _in_year(records: pd.DataFrame, year: int | None, source: Source, ledger: Ledger) -> pd.DataFrame:
    years = sorted(records["year"].unique()) if "year" in records else []
    if not years or (year is None and len(years) == 1):
        return records
    if year not in years:
        cause = f"it covers {', '.join(map(str, years))}"
        raise InputError(Problem(source.name, cause, "Set matching.year to one of these", "year"))
    return ledger.without(records, records["year"] != year, "another year")

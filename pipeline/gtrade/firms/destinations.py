"""Read tables with one row for each destination: its size, the home country's share in it, and moments of trade."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.world.country_schemes import standard_names
from gtrade.world.totals import rows_without_totals

AGGREGATES = ["absorption", "market_share", "value_added_share"]
COUNTS = ["exporters", "relationships"]
MEANS = ["buyers_in_hub", "sellers_per_buyer"]
PERCENTILES = ["buyers_p50", "buyers_p90", "buyers_p99"]
FURTHER_MOMENTS = ["also_in_hub", *MEANS, *PERCENTILES]
# The names in Eaton, Kortum and Kramarz's own setting.
SYNONYMS = {"market_share": "french_share", "also_in_hub": "also_in_germany", "buyers_in_hub": "buyers_in_germany"}


def read_destinations(source: TableLike, home: str) -> pd.DataFrame:
    """`absorption`, `market_share` and `value_added_share`, indexed by destination. Home needs only the last."""
    source = as_source(source, "destinations")
    records = _read(source, AGGREGATES)
    return _checked(records, source, _aggregate_problems(records, home))[AGGREGATES]


def read_moments(source: TableLike, home: str) -> pd.DataFrame:
    """The columns of `read_destinations`, `exporters`, `relationships`, and further moments, blank where unknown."""
    source = as_source(source, "moments")
    records = _read(source, [*AGGREGATES, *COUNTS], FURTHER_MOMENTS)
    abroad = records[records["destination"] != home]
    problems = _aggregate_problems(records, home) + _not_positive(abroad, COUNTS, home)
    for name in [*MEANS, *PERCENTILES]:
        problems += problems_at(abroad[abroad[name] < 1], name, "this is below 1", "Count only firms with a partner")
    fewer = abroad[abroad["relationships"] < abroad["exporters"]]
    problems += problems_at(fewer, "relationships", "there are fewer than exporters", "Count both in the same unit")
    shared = abroad[(abroad["also_in_hub"] > abroad["exporters"]) | (abroad["also_in_hub"] < 0)]
    problems += problems_at(shared, "also_in_hub", "this is not between 0 and exporters", "Give a count of exporters")
    falling = abroad[(abroad[PERCENTILES].ffill(axis=1).diff(axis=1) < 0).any(axis=1)]
    problems += problems_at(falling, None, "the percentiles of buyers fall", "Check the order of their columns")
    if abroad.empty:
        problems.append(Problem(source.name, "it has no destination abroad", "Add a row for each"))
    return _checked(records, source, problems)


def read_value_added(source: TableLike) -> pd.Series:
    """`value_added_share`, indexed by destination."""
    source = as_source(source, "value_added")
    records = _read(source, ["value_added_share"])
    return _checked(records, source, _not_shares(records, "value_added_share"))["value_added_share"]


def _read(source: Source, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    names = [*required, *optional]
    synonyms = {ours: theirs for ours, theirs in SYNONYMS.items() if ours in names}
    columns = [
        Column(name, Kind.NUMBER, optional=name not in required or name in synonyms, blanks=True)
        for name in [*names, *synonyms.values()]
    ]
    records = read_table(source, [Column("destination", Kind.COUNTRY), *columns])
    records = records.rename(columns={theirs: ours for ours, theirs in synonyms.items() if ours not in records})
    if missing := [name for name in required if name not in records]:
        remedy = "Add it, or give the file's name for it in the table's `columns` setting"
        raise InputError(*(Problem(source.name, "there is no such column", remedy, name) for name in missing))
    absent = {name: np.nan for name in optional if name not in records}
    countries = records["destination"].astype(str).map(standard_names(source, records["destination"]))
    records = records.assign(destination=countries, **absent)[["file", "row", "destination", *names]]
    return rows_without_totals(records, ["destination"], source.name)


def _aggregate_problems(records: pd.DataFrame, home: str) -> list[Problem]:
    abroad = records[records["destination"] != home]
    return [
        *_not_positive(abroad, ["absorption"], home),
        *_not_shares(abroad, "market_share"),
        *_not_shares(records, "value_added_share"),
    ]


def _not_positive(records: pd.DataFrame, names: Sequence[str], home: str) -> list[Problem]:
    cause = "this is blank or not positive"
    remedy = f"Fill it in or remove the row; or set world.home, now {home}, if this is the exporting country"
    return [found for name in names for found in problems_at(records[~(records[name] > 0)], name, cause, remedy)]


def _not_shares(records: pd.DataFrame, name: str) -> list[Problem]:
    outside = records[~records[name].between(0, 1, inclusive="neither")]
    return problems_at(outside, name, "this is blank or not between 0 and 1", "Give a fraction, such as 0.25")


def _checked(records: pd.DataFrame, source: Source, problems: list[Problem]) -> pd.DataFrame:
    if records.empty:
        raise InputError(Problem(source.name, "it has no rows", "Add a row for each destination"))
    repeated = records[records.duplicated("destination", keep=False)]
    problems += problems_at(repeated, "destination", "these rows are for one country", "Keep one, of a single year")
    if problems:
        raise InputError(*problems)
    return records.drop(columns=["file", "row"]).set_index("destination").sort_index()

"""A folder of bilateral trade, production and national input shares, read as Caliendo and Parro (2015) read theirs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from gtrade import checks
from gtrade.errors import InputError, Problem, gathering
from gtrade.numerics.arrays import Floats, ratio
from gtrade.numerics.categories import places
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.storage.years import one_year
from gtrade.world.assemble import in_order, relabel
from gtrade.world.country_schemes import standard_names
from gtrade.world.national import NationalAccounts
from gtrade.world.table import World
from gtrade.world.tidy import read_sector_list

NAME = "trade and national accounts"
_COUNTRIES = ("country", "origin", "destination")
_COLUMNS = {
    "production": (["country", "sector"], ["output", "value_added_share"]),
    "trade": (["origin", "sector", "destination"], ["value"]),
    "input_shares": (["input", "country", "sector"], ["share"]),
}
TOLERATED = 0.02
"""The share of world output that the three tables may disagree on."""


def from_folder(tables: Mapping[str, Source], year: int | None) -> World:
    """The table of `sectors`, `trade`, `production` and `input_shares`, with its `national` accounts.

    Domestic sales are output less exports, or else 0. A negative input share is 0, and the rest are scaled to sum to 1.
    """
    sectors, records = read_sector_list(tables["sectors"]), {}
    with gathering() as attempt:
        for name, (labels, numbers) in _COLUMNS.items():
            with attempt():
                records[name], year = _read(tables[name], labels, numbers, year)
    made, traded = records["production"], records["trade"]
    countries, codes = in_order(made["country"].cat.categories), [sector.code for sector in sectors]
    if len(countries) < 2:
        raise InputError(Problem(tables["production"].name, "it has fewer than two countries", "Add the others"))
    odd = made[~made["value_added_share"].between(0, 1)]
    problems = [
        *problems_at(odd, "value_added_share", "this is not between 0 and 1", "Give a fraction, such as 0.4"),
        *problems_at(made[made["output"] < 0], "output", "this is negative", "Correct it"),
        *problems_at(traded[traded["value"] < 0], "value", "this is negative", "Correct it"),
    ]
    for name, (labels, _) in _COLUMNS.items():
        problems += _unplaced(records[name], labels, countries, codes)
    if problems:
        raise InputError(*problems)

    def array(name: str, number: str) -> Floats:
        axes = {label: countries if label in _COUNTRIES else codes for label in _COLUMNS[name][0]}
        values = np.zeros([len(known) for known in axes.values()])
        values[tuple(places(records[name][label], known) for label, known in axes.items())] = records[name][number]
        return values

    output, sales, home = array("production", "output"), array("trade", "value"), np.arange(len(countries))
    sales[home, :, home] = 0
    excess = sales.sum(axis=2) - output
    sales[home, :, home] = np.maximum(-excess, 0)
    shares = np.maximum(array("input_shares", "share"), 0)
    spent = (1 - array("production", "value_added_share")) * sales.sum(axis=2)
    national = NationalAccounts(sales, spent * ratio(shares, shares.sum(axis=0)))
    _check(tables, national, np.maximum(excess, 0), spent * (shares.sum(axis=0) == 0))
    return World(countries, sectors, *national.split(), year, national=national)


def _read(
    source: Source, labels: Sequence[str], numbers: Sequence[str], year: int | None
) -> tuple[pd.DataFrame, int | None]:
    columns = [Column(name, Kind.COUNTRY if name in _COUNTRIES else Kind.TEXT) for name in labels]
    columns += [Column(name, Kind.NUMBER) for name in numbers]
    records = read_table(source, [*columns, Column("year", Kind.YEAR, optional=True)])
    records, year = one_year(records, year, source.name, "world.year")
    regions = [name for name in labels if name in _COUNTRIES]
    names = standard_names(source, *(records[name] for name in regions))
    return records.assign(**{name: relabel(records[name], names) for name in regions}), year


def _unplaced(records: pd.DataFrame, labels: list[str], countries: Sequence[str], codes: list[str]) -> list[Problem]:
    problems = problems_at(records[records.duplicated(labels)], None, "an earlier row has these labels", "Keep one")
    for label in labels:
        known, listed = (countries, "production") if label in _COUNTRIES else (codes, "sectors")
        unknown = records[places(records[label], known) < 0]
        cause = f"the table {listed!r} lacks {', '.join(unknown[label].unique()[:5])}"
        problems += problems_at(unknown, label, cause, "Add it there, or remove these rows if they are totals")
    return problems


def _check(tables: Mapping[str, Source], national: NationalAccounts, excess: Floats, unspent: Floats) -> None:
    output, bilateral = national.output.sum(), national.sales.sum(axis=1)
    trade, made = tables["trade"].name, tables["production"].name
    units = f"Give {trade} and {made} in one money unit, for the same countries and sectors"
    if (share := excess.sum() / output) > TOLERATED:
        checks.stop("world-unbalanced", f"In {trade}, exports are larger than output", units, share)
    if bilateral.sum() - bilateral.trace() < 0.001 * output:
        checks.stop("world-unbalanced", f"In {trade}, all trade is less than 0.1% of output", units)
    if (share := unspent.sum() / output) > TOLERATED / 100:
        cause = f"{tables['input_shares'].name} has no shares for sectors that buy inputs, so these count as labour"
        checks.stop("world-missing-block", cause, "Add their rows", share)

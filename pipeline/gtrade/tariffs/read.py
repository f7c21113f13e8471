"""Read a tariff schedule, as base rates or for an entry of a scenario."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from gtrade.checks import stop, warn
from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.settings.policy import ScheduleFormat
from gtrade.settings.scenario import Entry
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at
from gtrade.tariffs.averages import Tier, average
from gtrade.tariffs.goods import place_goods
from gtrade.tariffs.lines import ALL, Lines, read_lines
from gtrade.tariffs.partners import find_regimes
from gtrade.tariffs.rates import ProductRates, Rates
from gtrade.world.table import World

UNMATCHED = 0.01
"""The share of trade without a rate that is worth a warning."""


@dataclass(frozen=True, eq=False)
class _Matched:
    """Arrays are (origin, sector, destination)."""

    rates: Rates
    share: Floats
    """How much of each flow has an ad valorem rate of its own, or needs none."""
    listed: Bools
    mentioned: Bools
    """The flows between countries that the schedule has any line for."""


def read_tariffs(schedule: TableLike, world: World, *, concordance: "TableLike | None" = None, **format: Any) -> Rates:
    """The tariffs in force before a shock, to pass to `shocks.calibrate`.

    Args:
        schedule: A file or frame: tidy, or as WITS, the WTO or the USITC give it. A tidy one has `origin`,
            `destination`, `sector` or `product`, and `rate` (a fraction) or `rate_percent`.
        world: The table whose countries and sectors the rates are for.
        concordance: From products to activities. A schedule by product needs it.
        format: `origin` and `destination` if the file lacks them, the `date` and `duty` to take if it has several,
            its own `columns`, and the rest of `settings.policy.ScheduleFormat`.

    Returns:
        The rates by flow. `by_flow()` lists them, and `unmatched` is the share of trade in goods that has none.
    """
    try:
        known = ScheduleFormat(**format)
    except ValidationError as error:
        raise InputError(*(f"read_tariffs, {fault['loc'][0]}: {fault['msg']}." for fault in error.errors())) from None
    products = None if concordance is None else as_source(concordance, "concordance")
    return base_rates(as_source(schedule, "tariffs"), known, world, products)


def base_rates(source: Source, format: ScheduleFormat, table: World, concordance: Source | None = None) -> Rates:
    """A flow whose lines are all blank or specific takes its importer's mean. One with no line has no tariff."""
    lines = read_lines(source, format, table.year)
    if lines.adds:
        raise InputError(Problem(source.name, "it gives changes, and base tariffs are levels", "Put it in a scenario"))
    found = _match(lines, table, format, concordance)
    rate, blank = found.rates.rate, found.listed & np.isnan(found.rates.rate)
    for axes in ((0,), (0, 1)):
        known = ~np.isnan(found.rates.rate)
        mean = ratio(found.rates.filled.sum(axes, keepdims=True), known.sum(axes, keepdims=True), empty=np.nan)
        rate = np.where(blank & np.isnan(rate), mean, rate)
    if (lost := (blank & np.isnan(rate)).any(axis=(0, 1))).any():
        cause = f"In {source.name}, no duty of {', '.join(np.array(table.countries)[lost])} is ad valorem"
        stop("tariff-blank", cause, "Give ad valorem equivalents, or remove those rows to leave the imports untaxed")
    unmatched = _unmatched(found, table, np.ones(rate.shape, dtype=bool), source.name)
    if unmatched > UNMATCHED:
        cause = (
            f"Some of the world's trade in goods has no rate in {source.name}. It takes the mean of its sector's "
            "listed products, and no tariff if there are none"
        )
        warn("tariff-unmatched", cause, "Add the missing countries and goods, with 0 where trade is free", unmatched)
    return replace(found.rates, rate=rate, unmatched=unmatched)


def entry_rates(entry: Entry, table: World, concordance: Source | None = None, hit: Bools | None = None) -> Rates:
    """The rates of an entry's `schedule`. `hit` marks the flows that the entry is narrowed to."""
    schedule = entry.schedule
    assert schedule is not None
    # The entry narrows a file that names no countries. It must at least say who levies the rates.
    levier = "destination" if entry.kind == "tariff" else "origin"
    sides = [side for side in ("origin", "destination") if side != levier or side in entry.model_fields_set]
    format = schedule.model_copy(update={side: getattr(schedule, side) or ALL for side in sides})
    source = as_source(schedule.file)
    found = _match(read_lines(source, format), table, format, concordance)
    unmatched = _unmatched(found, table, found.mentioned & (True if hit is None else hit), source.name)
    if unmatched > UNMATCHED:
        cause = (
            f"Some trade between the countries of {source.name} has no rate there. What is not listed keeps its rate"
        )
        warn("tariff-unmatched", cause, "If it should change too, add its goods to the file", unmatched)
    return replace(found.rates, unmatched=unmatched)


def _match(lines: Lines, table: World, format: ScheduleFormat, concordance: Source | None) -> _Matched:
    placed = place_goods(lines, table.sectors, as_source(format.concordance) if format.concordance else concordance)
    regimes, goods, records = find_regimes(lines, table, format.countries), placed.goods, lines.records
    if not regimes.tiers:
        remedy = f"Name countries as the table does, such as {', '.join(table.countries[:3])}"
        raise InputError(Problem(lines.name, "no row is for trade between two of the world table's countries", remedy))
    _check_lines(lines, regimes.pair, placed.rows)

    # Sorted, so that rows in any order give the same sums.
    nodes = (
        records.reset_index(names="line").merge(placed.rows, on="good").sort_values(["node", "rate", "value", "share"])
    )
    nodes = nodes.drop_duplicates(["origin", "destination", "good", "node", "rate", "value"])
    columns = [nodes[name].to_numpy() for name in ("node", "rate", "value", "share")]
    pair = regimes.pair[nodes["line"]]
    rows_of = pd.Series(pair).groupby(pair).indices

    def tier(positions: np.ndarray) -> Tier:
        rows = np.sort(
            np.concatenate([rows_of.get(number, np.empty(0, int)) for number in set(regimes.pair[positions])])
        )
        return Tier(*(column[rows] for column in columns))

    averages = [average([tier(rows) for rows in tiers], goods, len(table.sectors)) for tiers in regimes.tiers]

    def by_flow(name: str, otherwise: float) -> np.ndarray:
        values = np.array([getattr(one, name) for one in averages])[regimes.of_pair]
        return np.where(regimes.of_pair[..., None] >= 0, values, otherwise).transpose(0, 2, 1).copy()

    products, reading = None, list(lines.reading)
    if lines.goods == "product":
        rate, weight = (np.array([getattr(one, name) for one in averages]) for name in ("rate", "weight"))
        products = ProductRates(regimes.of_pair, goods.codes, goods.sector, rate, weight)
        reading.append(f"products weighted {'by its trade' if records['value'].any() else 'equally'}")
    sentence = f"{lines.name} ({', '.join(reading)})."
    rates = Rates(
        table.countries, tuple(table.sector_codes), by_flow("mean", np.nan), sentence, 0, lines.adds, products
    )
    share = np.where((regimes.exempt & (regimes.of_pair < 0))[:, None], 1, by_flow("matched", 0))
    return _Matched(rates, share, by_flow("listed", False), (regimes.of_pair >= 0)[:, None])


def _check_lines(lines: Lines, pair: np.ndarray, goods: pd.DataFrame) -> None:
    records = lines.records
    # Two spellings of a product or a sector are one good. ISIC divisions that share a sector are not.
    single = goods[(goods["share"] == 1) & ~goods["good"].duplicated(keep=False)].set_index("good")["node"]
    good = records["good"].map(single.astype(str).radd("node ")).fillna(records["good"])
    rival = records["rate"].groupby([pair, good.to_numpy()]).transform("nunique", dropna=False) > 1
    cause = "these rows give one flow different rates"
    remedy = "Keep one, or map the column that tells them apart in the table's `columns` setting"
    if problems := problems_at(records[rival], None, cause, remedy):
        raise InputError(*problems)
    if (blank := records["rate"].isna()).any():
        cause = (
            f"In {lines.name}, {blank.sum():,} of {len(records):,} duties are blank, specific or compound. Such a "
            "product takes its sector's mean. A whole sector takes its importer's, or in a scenario keeps its rate"
        )
        share = records["value"][blank].sum() / total if (total := records["value"].sum()) else None
        warn("tariff-not-ad-valorem", cause, "Put ad valorem equivalents in their place, if you have them", share)


def _unmatched(found: _Matched, table: World, scope: Bools, file: str) -> float:
    """The share of trade in goods, within `scope`, that has no rate of its own."""
    abroad = ~np.eye(len(table.countries), dtype=bool)[:, None]
    if not (found.listed & scope).any():
        remedy = "Check that `origin` is the exporter and `destination` the importer"
        raise InputError(Problem(file, "none of its rates is for the trade that it is applied to", remedy))
    trade = np.maximum(table.sales, 0) * (scope & abroad & table.tradable[:, None])
    return float(ratio((trade * (1 - found.share)).sum(), trade.sum()).round(12))

"""A schedule in any layout as tidy lines, before its countries and goods are matched to a world table."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.errors import InputError, Problem, suggest
from gtrade.settings.policy import ScheduleFormat
from gtrade.storage.frames import as_source
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import problems_at, read_table
from gtrade.tariffs.duties import read_duties
from gtrade.tariffs.layouts import GOODS, RATES, US, US_PARTNERS, WITS, Layout, find_layout

ALL = "all"
_US_AGREEMENTS = {
    "S": "CAN MEX", "P": "CRI DOM GTM HND NIC SLV", "CA": "CAN", "MX": "MEX", "AU": "AUS", "BH": "BHR", "CL": "CHL",
    "CO": "COL", "IL": "ISR", "JO": "JOR", "JP": "JPN", "KR": "KOR", "MA": "MAR", "OM": "OMN", "PA": "PAN",
    "PE": "PER", "SG": "SGP",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Lines:
    """What a schedule says."""

    name: str
    records: pd.DataFrame
    """`file`, `row`, `origin`, `destination`, `good`, `rate` (a fraction; NaN if not ad valorem) and trade `value`."""
    goods: str
    """What the goods are: one of `GOODS`."""
    adds: bool
    most_favoured: bool
    """Whether a rate on the whole world is a most-favoured-nation rate, which no member of the EU charges another."""
    reading: tuple[str, ...]
    """The layout, and what was chosen from the file."""


def read_lines(source: Source, format: ScheduleFormat, year: int | None = None) -> Lines:
    """The lines of one date and one kind of duty. Of several years, the world table's `year` is the default."""
    layout = find_layout(as_source(source, format=format.model_copy(update={"columns": {}})), format)
    optional = {*RATES, "value", "special"} | {US.name: {"product"}, US_PARTNERS.name: {"origin"}}.get(
        layout.name, set()
    )
    columns = [
        Column(name, Kind.NUMBER if name == "value" else Kind.TEXT, blanks=name in optional) for name in layout.columns
    ]
    records = read_table(as_source(source, format=format.model_copy(update={"columns": layout.columns})), columns)
    rate = next(name for name in RATES if name in records)
    goods = next((name for name in GOODS if name in records), "sector")
    records = _with_countries(records, layout, format, source.name)

    reading = [layout.name]
    if layout.name == US.name:
        records, chosen = _us_lines(records, format.duty, source.name)
        reading.append(chosen)
    elif "duty" in records and len(records):
        records, chosen = _one_duty(records, format.duty, source.name)
        reading.append(chosen)
    if "date" in records and len(records):
        records, chosen = _one_date(records, format.date, year, source.name, layout.columns["date"])
        reading.append(chosen)
    if records.empty:
        raise InputError(Problem(source.name, "it has no rates", "Add a row for each"))
    _check_columns(records, layout)

    tidy = records[["file", "row", "origin", "destination"]].assign(
        good=records.get(goods, ALL),
        rate=read_duties(records, rate, layout.columns[rate], any_text=layout.name == US.name),
        value=records["value"].fillna(0) if "value" in records else 0.0,
    )
    tidy = tidy.astype(dict.fromkeys(["origin", "destination", "good"], str)).reset_index(drop=True)
    return Lines(source.name, tidy, goods, rate.startswith("add"), layout.name == WITS.name, tuple(reading))


def _with_countries(records: pd.DataFrame, layout: Layout, format: ScheduleFormat, file: str) -> pd.DataFrame:
    if layout.name == US_PARTNERS.name:
        # The rows without an ISO code are small territories, which the default rate covers.
        origin = records["origin"].astype(object).mask(records["census"].astype(str).str.lower() == "default", ALL)
        records = records.assign(origin=origin).dropna(subset="origin")
    given = {
        "origin": format.origin or (ALL if layout.name == US.name else None),
        "destination": layout.destination or format.destination,
    }
    remedy = "Add the column, map it in the table's `columns` setting, or name the country in its `{}` setting"
    if missing := [name for name, label in given.items() if name not in records and not label]:
        raise InputError(*(Problem(file, "there is no such column", remedy.format(name), name) for name in missing))
    return records.assign(**{name: label for name, label in given.items() if name not in records})


def _check_columns(records: pd.DataFrame, layout: Layout) -> None:
    problems = []
    if "value" in records:
        negative = records[records["value"] < 0]
        problems += problems_at(negative, layout.columns["value"], "trade is negative", "Correct it, or leave it empty")
    if "nomenclature" in records:
        other = records[~records["nomenclature"].str.fullmatch(r"H[S\d]")]
        problems += problems_at(
            other, layout.columns["nomenclature"], "these are not HS products", "Download them in HS"
        )
    if problems:
        raise InputError(*problems)


def _one_duty(records: pd.DataFrame, duty: str | None, file: str) -> tuple[pd.DataFrame, str]:
    """Applied rates if there are any, and bound rates only if there is nothing else."""
    kinds = records["duty"].astype(str).str.upper()
    present = sorted(kinds.unique())
    usual = next((kind for kind in ("AHS", "MFN") if kind in present), present[0] if len(present) == 1 else "")
    if (chosen := (duty or usual).upper()) not in present:
        remedy = f"Name one in the table's `duty` setting. {suggest(chosen, present)}"
        raise InputError(
            Problem(file, f"it has no duties of the kind {duty}" if duty else "it has several duties", remedy)
        )
    return records[kinds == chosen], f"{chosen} duties"


def _one_date(
    records: pd.DataFrame, date: str | None, year: int | None, file: str, heading: str
) -> tuple[pd.DataFrame, str]:
    """For each pair of countries, the latest rates up to `date`."""
    dates = records["date"].astype(str).str.extract(r"^(\d{4}(?:-\d\d-\d\d)?)(?:[ T]|$)")[0]
    if problems := problems_at(
        records[dates.isna()], heading, "this is not a date", "Write it like 2025-04-10 or 2025"
    ):
        raise InputError(*problems)
    pairs = [records["origin"], records["destination"]]
    if date is None and dates.groupby(pairs, observed=True).nunique().max() > 1:
        if (dates == str(year)).any():
            date = str(year)
        else:
            cause = f"{file} has {dates.nunique()} dates, from {dates.min()} to {dates.max()}, and the latest is used"
            warn("tariff-dates", cause, "Choose the day or year in the table's `date` setting")
    due = dates.where(dates.str[: len(date)] <= date) if date else dates
    if due.isna().all():
        raise InputError(Problem(file, f"its rates start in {dates.min()}", f"Choose a `date` later than {date}"))
    rank = due.rank(method="dense")
    kept = rank == rank.groupby(pairs, observed=True).transform("max")
    return records[kept], f"rates of {' to '.join(dict.fromkeys([due[kept].min(), due[kept].max()]))}"


def _us_lines(records: pd.DataFrame, duty: str | None, file: str) -> tuple[pd.DataFrame, str]:
    """The rows that carry a rate, without headings, statistical suffixes, and chapters 98 and 99 (no goods)."""
    if (duty := (duty or "general").lower()) not in ("general", "special") or (
        duty == "special" and duty not in records
    ):
        raise InputError(Problem(file, f"it has no duties of the kind {duty}", "Set `duty` to general or special"))
    records = records.dropna(subset=["product", "rate_percent"])
    records = records[~records["product"].str.match(r"9[89]\d\d\.")]
    if duty == "general":
        return records, "general rates for all partners"
    preferences = [
        (place, country, rate.strip())
        for place, cell in enumerate(records["special"].astype(object).fillna(""))
        for rate, programmes in re.findall(r"([^()]+)\(([^()]*)\)", cell)
        for programme in programmes.split(",")
        for country in _US_AGREEMENTS.get(programme.strip(), "").split()
        if not rate.strip().startswith("See")
    ]
    special = pd.DataFrame(preferences, columns=["place", "origin", "rate_percent"]).drop_duplicates(
        ["place", "origin"]
    )
    rows = records.iloc[special["place"]].assign(
        **{name: np.array(special[name]) for name in ("origin", "rate_percent")}
    )
    both = pd.concat([records, rows]).astype({"rate_percent": "category"})
    return both, "special rates for partners in free-trade agreements"

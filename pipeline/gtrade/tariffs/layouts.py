"""Which columns of a schedule hold what, in each layout that is published."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gtrade.errors import InputError, Problem, suggest
from gtrade.settings.policy import ScheduleFormat
from gtrade.storage.headers import simplify
from gtrade.storage.source import Source
from gtrade.storage.tabular import column_names

RATES = ("rate", "rate_percent", "add", "add_percent")
"""A rate's column says its unit, and whether it is a level or a change."""
GOODS = ("product", "sector", "isic3", "isic4")
OURS = ("origin", "destination", *GOODS, *RATES, "value", "date", "duty")


@dataclass(frozen=True)
class Layout:
    """`columns` gives the file's names for ours. A file is in this layout if it has all that are `telling`."""

    name: str
    telling: Sequence[str]
    columns: Mapping[str, str]
    destination: str | None = None


WITS = Layout(
    "WITS TRAINS",
    ["Reporter Name", "Simple Average"],
    {
        "destination": "Reporter Name",
        "origin": "Partner Name",
        "product": "Product",
        "rate_percent": "Simple Average",
        "value": "Imports Value in 1000 USD",
        "date": "Tariff Year",
        "duty": "DutyType",
        "nomenclature": "Selected Nomen",
    },
)
WTO = Layout(
    "WTO Tariff and Trade Data",
    ["hs_code", "best_avlbl"],
    {
        "destination": "reporter_name",
        "origin": "partner_name",
        "product": "hs_code",
        "rate_percent": "best_avlbl",
        "value": "imports",
        "date": "year_dt",
    },
)
US = Layout(
    "US Harmonized Tariff Schedule",
    ["HTS Number", "General Rate of Duty"],
    {"product": "HTS Number", "rate_percent": "General Rate of Duty", "special": "Special Rate of Duty"},
    destination="USA",
)
US_PARTNERS = Layout(
    "US rates by partner", ["census_code", "iso3"], {"origin": "iso3", "census": "census_code"}, destination="USA"
)
TIDY = Layout("tidy", [], {})
LAYOUTS = (WITS, WTO, US, US_PARTNERS, TIDY)
_SYNONYMS = {
    "origin": ["exporter"],
    "destination": ["importer"],
    "product": ["hs6", "hs06", "hs_code"],
    "rate_percent": ["rate_pct", "tariff_percent", "tariff_pct"],
    "date": ["year"],
}


def find_layout(source: Source, format: ScheduleFormat) -> Layout:
    """The file's layout, with just the columns that it has. Those named in `format` come first."""
    if unknown := [name for name in format.columns if name not in OURS]:
        raise InputError(
            *(
                f"{source.name}: `columns` maps {name!r}, which is not one of ours. {suggest(name, OURS)}"
                for name in unknown
            )
        )
    known = [name for layout in LAYOUTS for name in layout.columns.values()]
    synonyms = [name for names in _SYNONYMS.values() for name in names]
    header = [name for name in column_names(source, [*OURS, *known, *synonyms, *format.columns.values()]) if name]
    present = {simplify(name): name for name in header}
    layout = next(layout for layout in LAYOUTS if all(simplify(name) in present for name in layout.telling))

    columns = dict(format.columns)
    taken = {simplify(name) for name in columns.values()}
    for ours in dict.fromkeys([*layout.columns, *OURS]):
        if ours in format.columns or any(ours in kind and set(kind) & set(format.columns) for kind in (RATES, GOODS)):
            continue
        spellings = map(simplify, [layout.columns.get(ours, ours), ours, *_SYNONYMS.get(ours, ())])
        if found := next((name for name in spellings if name in present and name not in taken), None):
            # Headings are compared without punctuation, so "Rate (%)" is found as `rate`.
            columns[f"{ours}_percent" if ours in ("rate", "add") and "%" in present[found] else ours] = present[found]
    _require_one_rate(source.name, columns, header)
    return replace(layout, columns=columns)


def _require_one_rate(file: str, columns: Mapping[str, str], header: Sequence[str]) -> None:
    rates = [columns[name] for name in RATES if name in columns]
    if len(rates) > 1:
        cause = f"the columns {' and '.join(map(repr, rates))} both hold rates"
        raise InputError(Problem(file, cause, "Remove one, or name the right one in the table's `columns` setting"))
    if not rates:
        spare = [name for name in header if name not in columns.values()]
        remedy = (
            "Head it rate (0.1 is 10%) or rate_percent, or add or add_percent for a change; or say which it is in the "
            f"table's `columns` setting: {{rate_percent: NAME}}. Its other columns: {', '.join(spare[:15]) or 'none'}"
        )
        raise InputError(Problem(file, "no column says that it holds rates, and in which unit", remedy))

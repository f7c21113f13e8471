"""Tables of results that other jobs computed."""

from collections.abc import Collection

import pandas as pd

from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact
from gtrade.volatility import tables
from gtrade.volatility.tables import COMPONENT_NAMES, MANUFACTURING, MARGIN_NAMES, UNITS, WHOLE, cells_of

PRINTED = [WHOLE, MANUFACTURING]
LONGER = ["3-year periods", "5-year periods"]
CODES_LISTED = 25


def margins(variants: Artefact) -> Output:
    table = variants.read("margins")
    table = table[table["sample"].isin(PRINTED + LONGER)]
    printed, longer = table[table["sample"].isin(PRINTED)], table[table["sample"].isin(LONGER)]
    notes = _missing(variants, PRINTED) or _manufacturing(variants)
    shown = [tables.margins(printed, PRINTED, "Table S.I: intensive and extensive margins", notes)]
    if len(longer):
        shown.append(tables.margins(longer, longer["sample"].unique(), "The same over longer periods"))
    return Output(
        data={"margins": table},
        units=UNITS,
        tables=shown,
        ours=_items(printed, printed["margin"].map(MARGIN_NAMES)),
        cells=[cells_of("margins", table, ["sample", "margin"])],
    )


def moving_weights(variants: Artefact) -> Output:
    table = variants.read("components")
    table = table[table["sample"].isin(PRINTED)]
    moving = table[table["weights"] == "moving"]
    return Output(
        data={"components": table},
        units=UNITS,
        tables=[tables.moving_weights(table, _missing(variants, PRINTED))],
        ours=_items(moving, moving["component"].map(COMPONENT_NAMES)),
        cells=[cells_of("components", table, ["sample", "weights", "component"])],
    )


def robustness(variants: Artefact) -> Output:
    table = variants.read("components").query("weights == 'fixed'")
    return Output(
        data={"components": table},
        units=UNITS,
        tables=[tables.robustness(table, _missing(variants, variants.summary["missing"]))],
        cells=[cells_of("components", table, ["sample", "weights", "component"])],
    )


def sectors(result: Artefact) -> Output:
    table = result.read("sectors").query("weight > 0")
    return Output(
        data={"sectors": table},
        units=UNITS,
        tables=[tables.sectors(table)],
        cells=[cells_of("sectors", table, ["sector"], totals=[[]])],
    )


def _items(table: pd.DataFrame, names: pd.Series) -> dict[str, float]:
    """The table's values under the scorecard's names."""
    return {
        f"{row.sample}, {name.lower()}, {heading}": value
        for row, name in zip(table.itertuples(), names, strict=True)
        for heading, value in (("st. dev.", row.sigma), ("relative SD", row.relative))
    }


def _missing(variants: Artefact, samples: Collection[str]) -> str:
    reasons = variants.summary["missing"]
    return " ".join(f"Not computed, {name.lower()}: {reasons[name]}" for name in samples if name in reasons)


def _manufacturing(variants: Artefact) -> str:
    codes = variants.summary["manufacturing"]
    listed = ", ".join(codes) if len(codes) <= CODES_LISTED else f"{len(codes)} from {codes[0]} to {codes[-1]}"
    return f"Manufacturing sectors: {listed}."

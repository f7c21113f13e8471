"""Read tariffs and trade elasticities."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gtrade.errors import gathering
from gtrade.numerics.arrays import ratio
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.policy import DEFAULT_THETA, ScheduleFormat
from gtrade.settings.scenario import read_scenario
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source
from gtrade.tariffs.elasticities import CREDIT, sector_elasticities
from gtrade.tariffs.rates import Rates
from gtrade.tariffs.read import base_rates, entry_rates
from gtrade.world.table import World


def ingest(
    world: Artefact | None = None,
    concordance: Source | None = None,
    tariffs: Source | None = None,
    tariffs_format: ScheduleFormat | None = None,
    elasticities: Source | str | None = None,
    default_theta: float = DEFAULT_THETA,
    scenario: Path | None = None,
    schedules: Sequence[Path] = (),
) -> Output:
    """`schedules` are the files that the `scenario` names. They are only checked here."""
    if world is None:
        return Output(caption="There is nothing to read. Name files with --tariffs and --elasticities.")
    table, tables = World.from_frames(world.read), []
    data: dict[str, pd.DataFrame] = {}
    summary: dict[str, Any] = {}
    with gathering() as attempt:
        with attempt():
            if tariffs:
                rates = base_rates(tariffs, tariffs_format or ScheduleFormat(), table, concordance)
                data |= rates.frames()
                summary |= {"tariffs": rates.reading, "unmatched_trade": 100 * rates.unmatched}
                tables.append(_rates_table(rates, table, "Base tariffs", "tariffs"))
        with attempt():
            if elasticities:
                data["elasticities"] = found = sector_elasticities(
                    elasticities, table.sectors, concordance, default_theta
                )
                source = elasticities.name if isinstance(elasticities, Source) else CREDIT
                summary |= {"elasticities": source, "default_sectors": found["sector"][found["default"]].tolist()}
                tables.append(_elasticity_table(found, source))
        for number, entry in enumerate(read_scenario(scenario).shocks if scenario else (), start=1):
            with attempt():
                if entry.schedule:
                    rates = entry_rates(entry, table, concordance)
                    tables.append(_rates_table(rates, table, f"The schedule of entry {number}", f"entry_{number}"))
    return Output(data=data, units={"rate": "fraction of the value at the border"}, summary=summary, tables=tables)


def _elasticity_table(elasticities: pd.DataFrame, source: str) -> Table:
    shown = elasticities[["sector", "name", "theta"]].set_axis(["Sector", "Name", "θ"], axis=1)
    shown["Source"] = np.where(elasticities["default"], "default", "estimate")
    notes = f"From {source}. A sector that spans several estimates has their mean."
    return Table("Trade elasticities", shown, notes, name="elasticities")


def _rates_table(rates: Rates, table: World, title: str, name: str) -> Table:
    """Each sector's rates, over the flows that have one."""
    listed = ~np.isnan(rates.rate)
    trade = np.maximum(table.sales, 0) * listed
    shown = pd.DataFrame(
        {
            "Sector": [sector.name for sector in table.sectors],
            "Flows": listed.sum(axis=(0, 2)),
            "Mean, %": 100 * ratio((trade * rates.filled).sum(axis=(0, 2)), trade.sum(axis=(0, 2)), empty=np.nan),
            "Highest, %": 100 * np.where(listed, rates.rate, -np.inf).max(axis=(0, 2)),
        }
    )
    notes = (
        f"{rates.reading} Means are weighted by trade. No rate matched {rates.unmatched:.1%} of the trade in question."
    )
    return Table(title, shown[shown["Flows"] > 0], notes, name=name)

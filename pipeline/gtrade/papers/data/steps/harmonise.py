"""Harmonise the world table and the firms."""

import pandas as pd

from gtrade.firms.harmonise import harmonise_firms
from gtrade.firms.records import Firms
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.data import FinalImports
from gtrade.storage.artefact import Artefact
from gtrade.world.harmonise import harmonise_world
from gtrade.world.table import World


def harmonise(world: Artefact, firms: Artefact | None, home: str, final_imports: FinalImports) -> Output:
    source = World.from_frames(world.read)
    harmonised = harmonise_world(source, home, final_imports)
    data, changes = harmonised.frames(), harmonised.changes
    shown = pd.DataFrame({"Step": changes["step"], "Value": changes["value"], "% of all flows": 100 * changes["share"]})
    tables = [Table("What harmonisation did to the world table", shown, digits={"Value": 0})]
    if firms is not None:
        merged, ledger = harmonise_firms(Firms.from_frames(firms.read, source), source, harmonised)
        data |= merged.frames(harmonised.table) | {"ledger": ledger}
        tables.append(ledger_table(ledger, "What merging accounts and customs did to firms' trade"))
    return Output(
        data=data,
        units={"value": "the money unit of its source", "labor_share": "share of costs"},
        summary={"home": source.countries[harmonised.home], "sectors": len(harmonised.table.sectors)},
        tables=tables,
    )

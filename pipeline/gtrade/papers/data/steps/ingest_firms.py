"""Read firms and their customs records."""

from gtrade.errors import gathering
from gtrade.firms.read import COLUMNS, ingest_firms
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output
from gtrade.settings.data import Classification
from gtrade.storage.artefact import Artefact
from gtrade.storage.ledger import schemes_in
from gtrade.storage.source import Source
from gtrade.storage.tabular import read_table
from gtrade.world.table import World

MONEY = dict.fromkeys(
    ["sales", "value_added", "exports", "imports", "input_purchases", "value"], "the firms' money unit"
)


def ingest(
    world: Artefact,
    tables: dict[str, Source],
    classification: Classification,
    year: int | None = None,
    concordance: Source | None = None,
    activity_map: Source | None = None,
    by_product: bool = False,
) -> Output:
    table = World.from_frames(world.read)
    firms, ledger = ingest_firms(tables, table, year, classification, concordance, activity_map, by_product)
    return Output(
        data=firms.frames(table) | {"ledger": ledger},
        units=MONEY,
        summary={
            "n_firms": len(firms),
            "export_links": len(firms.exports),
            "import_links": len(firms.imports),
            "by_product": list(firms.products),
            "schemes": schemes_in(ledger),
        },
        tables=[ledger_table(ledger)],
    )


def scan(tables: dict[str, Source]) -> Output:
    rows = {}
    with gathering() as attempt:
        for name, source in tables.items():
            with attempt():
                rows[name] = len(read_table(source, COLUMNS[name]))
    return Output(summary={"rows": rows}, caption="Every cell can be read.")

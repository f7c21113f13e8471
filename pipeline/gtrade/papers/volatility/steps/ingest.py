"""Read a panel of firms' sales."""

from itertools import compress

from gtrade.firms.panel.read import ingest_panel
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output
from gtrade.settings.volatility import Sample
from gtrade.storage.ledger import schemes_in
from gtrade.storage.source import Source


def ingest(panel: Source, customs: Source | None, sector_map: Source | None, sample: Sample, home: str) -> Output:
    clean, ledger = ingest_panel(panel, customs, sector_map, sample, home)
    return Output(
        data=clean.frames() | {"ledger": ledger},
        units=dict.fromkeys(["sales", "value"], "the panel's money unit"),
        summary={
            "rows": len(clean),
            "n_firms": len(clean.firm_ids),
            "sectors": len(clean.sectors),
            "destinations": len(clean.destinations),
            "years": clean.years,
            "manufacturing": list(compress(clean.sectors, clean.manufacturing)),
            "home_market": list(compress(clean.destinations, clean.home)),
            "schemes": schemes_in(ledger),
        },
        tables=[ledger_table(ledger)],
    )

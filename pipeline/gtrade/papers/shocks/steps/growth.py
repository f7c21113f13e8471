"""Generate or read countries' growth series."""

from typing import Literal

from gtrade.papers.shocks.exhibits.layouts import PERIODS
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source
from gtrade.synthetic.growth import synthetic_growth
from gtrade.world.growth import for_regions, read_pwt, read_wdi
from gtrade.world.table import World


def generate(world: Artefact, seed: int) -> Output:
    series = synthetic_growth(world.read("countries")["country"].tolist(), seed)
    return Output(
        data=series,
        units={"rtfpna": "index"},
        summary={"countries": len(series["gdp"])},
        caption="A world cycle and national ones, which aim at no published figure.",
    )


def ingest(source: Source, series: Literal["tfp", "gdp"], world: Artefact, home: str) -> Output:
    read = read_pwt if series == "tfp" else read_wdi
    growth, ledger = for_regions(read(source), World.from_frames(world.read), home, source.name)
    span = growth[growth["year"].between(*PERIODS[0])]
    gaps = span[span["filled"]].groupby("country", sort=False)["year"].agg(["size", "min", "max"]).reset_index()
    shown = gaps.astype({"min": str, "max": str}).set_axis(["Region", "Years", "First", "Last"], axis=1)
    notes = "A missing figure is the mean of the foreign countries that have one, weighted by value added."
    return Output(
        data={"growth": growth, "ledger": ledger},
        units={"growth": "net rate", "weight": "share of foreign value added"},
        summary={
            "first_year": growth["year"].min(),
            "last_year": growth["year"].max(),
            "filled": growth["filled"].sum(),
        },
        tables=[ledger_table(ledger), Table("Gaps filled from {} to {}".format(*PERIODS[0]), shown, notes)],
    )

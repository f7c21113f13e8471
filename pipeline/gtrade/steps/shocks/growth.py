"""Countries' growth series, and Table 4."""

from typing import Literal

import pandas as pd

from gtrade.report.ledger import ledger_table
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.shocks.exhibits.responses import PARTS
from gtrade.shocks.history import PERIODS, deviations, induced_growth
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source
from gtrade.synthetic.growth import synthetic_growth
from gtrade.world.growth import by_year, for_regions, read_pwt, read_wdi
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


def table_4_data(gdp: Artefact) -> Output:
    found = deviations(100 * by_year(gdp.read("growth"))[["home"]])
    shown = found.set_axis(["Period", "Years", "Standard deviation, points"], axis=1)
    return Output(
        data={"deviations": found},
        units={"home": "percentage points"},
        summary=dict(zip(found["period"], found["home"], strict=True)),
        tables=[Table("Table 4, first column: home's actual GDP growth", shown)],
        ours=dict(zip(found["period"], found["home"], strict=True)),
    )


def table_4(elasticities: Artefact, tfp: Artefact, gdp: Artefact) -> Output:
    countries = elasticities.read("countries").set_index("country")
    induced = {
        name: induced_growth(countries, by_year(series.read("growth")), per_gdp=series is gdp)
        for name, series in (("Foreign TFP", tfp), ("Foreign GDP", gdp))
    }
    everyone = {name: countries[name].iloc[0] for name in ("n_firms", "top_share")}
    found = pd.concat({name: deviations(part) for name, part in induced.items()}, names=["shocks"])
    found = found.reset_index("shocks").reset_index(drop=True)
    shown = found.assign(share=found["granular"] / found["gdp"])
    headings = ["Shocks", "Period", "Years", *PARTS.values(), "Granular / GDP"]
    notes = (
        "Standard deviations in percentage points, to first order (B.18 to B.20). A country without a figure in some "
        "year, and the rest of the world in all, takes the mean of the others, weighted by value added."
    )
    ours = {
        f"{row['shocks']}, {row['period']}, {name}": row[part]
        for _, row in found.iterrows()
        for part, name in PARTS.items()
    }
    return Output(
        data={
            "deviations": found.assign(**everyone),
            "years": pd.concat(induced, names=["shocks"]).reset_index().assign(**everyone),
        },
        units=dict.fromkeys(PARTS, "percentage points"),
        summary=ours,
        tables=[Table("Table 4: GDP growth induced by other countries", shown.set_axis(headings, axis=1), notes)],
        ours=ours,
        cells=[Cells("deviations", list(PARTS)), Cells("years", list(PARTS))],
    )

"""Set LINK between sectors against the world table's input-output linkages."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gtrade.errors import InputError
from gtrade.firms.activities import UNKNOWN, activity_sectors
from gtrade.numerics.arrays import Ints
from gtrade.papers.volatility.exhibits.layouts import SQUARED_PERCENT, UNITS
from gtrade.papers.volatility.exhibits.linkages import (
    ORDERS,
    domestic_input_shares,
    link_against_intensity,
    pairs_with_intensity,
)
from gtrade.report.figures import GREY, RED, panels
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.settings.volatility import SectorClassification
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source
from gtrade.world.aggregate import read_map
from gtrade.world.table import World

TITLE = "LINK against input-output intensity"
FEWEST_SECTORS = 3
REMEDY = (
    "Name their classification in volatility.sample.classification, or send them to the table's sectors with "
    "firms.activity_map."
)
BINS = 10


def compare(
    result: Artefact, world: Artefact, home: str, classification: SectorClassification, activity_map: Source | None
) -> Output:
    table, sectors = World.from_frames(world.read), result.read("sectors")
    shares = domestic_input_shares(table, table.country_index(home))
    group = _groups(list(sectors["sector"]), table, classification, read_map(activity_map) if activity_map else {})
    covered = sectors["weight"][group != UNKNOWN].sum()
    if covered < 0.5:
        return _not_computed(f"The panel's sector codes do not map to the world table's sectors. {REMEDY}")
    link = result.read("pairs")["link"].to_numpy().reshape(len(sectors), -1)
    pairs = pairs_with_intensity(link, sectors["weight"].to_numpy(), group, shares)
    if len(pairs) < FEWEST_SECTORS:
        return _not_computed(f"The panel covers fewer than {FEWEST_SECTORS} of the world table's sectors.")

    selling = sectors[(group != UNKNOWN) & (sectors["weight"] > 0)]
    largest = (selling["weight"] * selling["top_share"]).max() / covered
    fits = link_against_intensity(pairs).assign(n_firms=selling["n_firms"].sum(), top_share=largest)
    codes = np.array(table.sector_codes)
    shown = pd.DataFrame(
        {"Linkages": fits["order"].map(ORDERS), "Slope": fits["slope"], "Correlation": fits["correlation"]}
    )
    notes = (
        f"{len(pairs):,} pairs of distinct sectors, which hold {covered:.0%} of sales, weighted by the product of "
        "their sales shares. Appendix E predicts a positive slope. The pairs share their sectors and years, so they "
        "are far from independent, and a modest correlation can arise by chance."
    )
    return Output(
        data={"fits": fits, "pairs": pairs.assign(first=codes[pairs["first"]], second=codes[pairs["second"]])},
        units=UNITS,
        summary={
            "computed": True,
            "pairs": len(pairs),
            "correlation": fits.set_index("order")["correlation"].to_dict(),
        },
        tables=[Table(TITLE, shown, notes, digits=4)],
        figure=draw_input_output(pairs, fits.iloc[0]),
        caption=(
            "The mean covariance is a pair's LINK over the product of its sales shares, which sets a dot's size. Input "
            f"shares are those of {home}'s domestic purchases in output."
        ),
        cells=[Cells("fits", ["slope", "intercept", "correlation"], drawn=False)],
    )


def draw_input_output(pairs: pd.DataFrame, fit: pd.Series) -> Figure:
    """Pairs on the left; on the right, their means in groups of equal weight, with the fitted line."""
    figure, (left, right) = panels(1, 2)
    pairs = pairs.sort_values("first_order")
    intensity, weight, link = pairs["first_order"], pairs["weight"], SQUARED_PERCENT * pairs["link"]
    left.scatter(intensity, link / weight, s=2 + 60 * weight / weight.max(), alpha=0.4, linewidths=0)
    left.set(title="Pairs of sectors", ylabel="Mean covariance of firm shocks, squared %")
    left.set_xscale("symlog", linthresh=1e-3)
    left.xaxis.set_major_formatter("{x:g}")
    sums = pd.DataFrame({"x": intensity * weight, "y": link, "weight": weight})
    sums = sums.groupby((BINS * (weight.cumsum() - weight / 2) / weight.sum()).astype(int)).sum()
    means = sums.div(sums["weight"], axis=0)
    right.plot(means["x"], means["y"], "o")
    right.plot(means["x"], SQUARED_PERCENT * (fit["intercept"] + fit["slope"] * means["x"]), color=RED)
    right.set_title("Means by tenth of the weight")
    for axis in (left, right):
        axis.axhline(0, color=GREY, linewidth=0.7)
        axis.set_xlabel("Input shares, both ways added")
    return figure


def _groups(codes: list[str], world: World, classification: SectorClassification, own_map: dict[str, str]) -> Ints:
    """Each code's sector in the table. Codes that could mean several things map to none."""
    unknown = np.full(len(codes), UNKNOWN)
    # This also checks the map, whose faults are errors.
    by_map = activity_sectors(codes, world.sectors, "table", own_map=own_map) if own_map else unknown
    if classification == "own":
        return by_map
    try:
        return activity_sectors(codes, world.sectors, classification, own_map=own_map)
    except InputError:
        return unknown


def _not_computed(reason: str) -> Output:
    return Output(summary={"computed": False}, tables=[Table(TITLE, pd.DataFrame({"Not computed": [reason]}))])

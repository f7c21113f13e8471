"""The figures that set the model against firms. Each shows single sectors' top firms, so none may be exported."""

import numpy as np
import pandas as pd

from gtrade.advantage.fit_figures import DATA, MARGINS, distributions, granular_probability, margins, sector_densities
from gtrade.advantage.granularity import GranularOdds, extensive_margin, observed_export_share
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact

MODELS = {"a": "Constant markups", "b": "Bertrand markups", "equal": "Constant markups, equal sectors"}
GRID_POINTS = 50


def figure_1(models: dict[str, Artefact], firms: Artefact) -> Output:
    sources = {MODELS[name]: simulated.read("sectors") for name, simulated in models.items()}
    densities = sector_densities(sources | {DATA: firms.read("sectors")})
    caption = "Bars are the firms' sectors, and lines the model's. Shares and Pareto shapes are among home firms."
    return Output(data={"densities": densities}, figure=distributions(densities), caption=caption)


def figure_5(simulated: Artefact, firms: Artefact) -> Output:
    export_share, leader_share = np.linspace(0.01, 1, GRID_POINTS), np.linspace(0, 1, GRID_POINTS)
    grid = pd.MultiIndex.from_product([export_share, leader_share], names=["export_share", "leader_share"]).to_frame()
    grid["probability"] = GranularOdds(simulated.read("sectors")).grid(export_share, leader_share).ravel()
    sectors = firms.read("sectors")
    sectors["export_share"] = observed_export_share(sectors, simulated.summary["income_ratio"])
    return Output(
        data={"grid": grid, "sectors": sectors[["sector", "export_share", "leader_share"]]},
        figure=granular_probability(grid, sectors),
        caption=(
            "The probability that a sector exports over twice what its fundamentals predict. Circles are the firms' "
            "sectors. The surface is blank where the model produces almost no sector."
        ),
    )


def figure_a3(simulated: Artefact, firms: Artefact) -> Output:
    drawn = simulated.read("sectors")
    sources = {"Model": drawn, DATA: firms.read("sectors")}
    slopes = pd.DataFrame(
        {"source": source, "flow": flow, "slope": extensive_margin(sectors[count], sectors[flow])}
        for source, sectors in sources.items()
        for flow, (count, _) in MARGINS.items()
    )
    points = pd.concat(
        (sectors[list(MARGINS)] / sectors[list(MARGINS)].mean())
        .join(sectors[["exporters", "firms"]])
        .assign(source=source)
        for source, sectors in (sources | {"Model": drawn[drawn["draw"] == 0]}).items()
    )
    caption = (
        "Each point is a sector, of the firms or of one simulated economy. The slope is the extensive margin's share "
        "of the variation in sales: in the continuous model it is 1."
    )
    return Output(data={"points": points, "slopes": slopes}, figure=margins(points, slopes), caption=caption)

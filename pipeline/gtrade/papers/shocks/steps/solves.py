"""Batches of world shocks, which the tables and figures share."""

import numpy as np
import pandas as pd

from gtrade.firms.records import Firms
from gtrade.papers.shocks.exhibits.layouts import PARTS, SHOCKS, decomposition_table
from gtrade.papers.shocks.exhibits.robustness import all_decompositions, robustness, world_responses
from gtrade.report.output import Cells, Output, support
from gtrade.report.tables import Table
from gtrade.settings.shocks import WORLD_SHOCKS
from gtrade.shocks.accounts import GdpWeights
from gtrade.shocks.api import calibrate, counterfactual
from gtrade.shocks.economy import Economy
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.foreign import foreign_growth
from gtrade.shocks.frames import economy_from
from gtrade.shocks.rescaling import rescale
from gtrade.storage.artefact import Artefact
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World

UNITS = dict.fromkeys([*PARTS, "uncovered", "growth", "gdp_cpi"], "percent") | {"weight": "share of GDP"}


def world_shocks(calibration: Artefact, data: Artefact, gdp_weights: GdpWeights) -> Output:
    economy = economy_from(calibration.read)
    responses = world_responses(economy, gdp_weights)
    weight, real = responses["baseline", "world-tfp"].weight, np.flatnonzero(economy.producers.firms)
    trade = data.read("firms", ["firm_id", "exports", "imports"])
    firms = pd.DataFrame(
        {
            "firm_id": trade["firm_id"],
            "sector": economy.producers.sector[real],
            "exporter": trade["exports"] > 0,
            "importer": trade["imports"] > 0,
            "weight": weight[real],
            **{shock: responses["baseline", shock].growth[real] for shock in WORLD_SHOCKS},
        }
    )
    parts = all_decompositions(responses).assign(**support(weight[real]))
    summary = {}
    for shock in WORLD_SHOCKS:
        ours, equal = responses["baseline", shock], responses["homogeneous", shock]
        summary[shock] = {
            "gdp": ours.gdp,
            "gdp_cpi": ours.gdp_cpi,
            "granular_share": ours.granular / ours.gdp,
            "attenuation": equal.gdp / ours.gdp,
            "homogeneous": equal.gdp,
            "foreign_gdp": foreign_growth(ours),
        }
    return Output(
        data={"decompositions": parts, "firms": firms[firms["weight"] > 0]},
        units=UNITS | dict.fromkeys(WORLD_SHOCKS, "percent growth of real value added"),
        summary=summary,
        tables=[decomposition_table(parts, "GDP deflator", "Real GDP after both world shocks")[0]],
        cells=[Cells("decompositions", [*PARTS, "uncovered"], drawn=False)],
    )


def robust_shocks(data: Artefact, elasticities: Elasticities, gdp_weights: GdpWeights) -> Output:
    world = HarmonisedWorld.from_frames(data.read)
    producers, _ = rescale(world, Firms.from_frames(data.read, world.table))
    parts = robustness(Economy(world, producers, elasticities), gdp_weights)
    return Output(
        data={"decompositions": parts.assign(**support(producers.observed_value_added))},
        units=UNITS,
        summary={"calibrations": parts["calibration"].nunique()},
        caption="Tables A6 to A8 show these results.",
        cells=[Cells("decompositions", [*PARTS, "uncovered"], drawn=False)],
    )


def sectoral(world: Artefact, home: str, elasticities: Elasticities) -> Output:
    table, rows = World.from_frames(world.read), []
    for final_imports in ("domestic", "direct"):
        economy = calibrate(table, home=home, elasticities=elasticities, final_imports=final_imports)
        for shock, name in SHOCKS.items():
            response = counterfactual(economy, shock)
            rows.append(
                {"final_imports": final_imports, "shock": name, "gdp": response.gdp, "gdp_cpi": response.gdp_cpi}
            )
    results = pd.DataFrame(rows)
    headings = {"final_imports": "Final imports", "shock": "Shock", "gdp": "GDP, %", "gdp_cpi": "CPI-deflated, %"}
    notes = (
        "One producer in each sector, and shocks of 10%. The paper says that its homogeneous model needs no more than "
        "this table. Final imports pass through home's producers (domestic) or go straight to households (direct)."
    )
    return Output(
        data={"sectoral": results},
        units=UNITS,
        summary={"results": rows},
        tables=[Table("Real GDP in the sectoral model", results.rename(columns=headings), notes)],
    )

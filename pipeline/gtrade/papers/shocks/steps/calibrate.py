"""Calibrate the model to harmonised data."""

import logging

import numpy as np
import pandas as pd

from gtrade.firms.records import Firms
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.shocks import Markups
from gtrade.shocks.economy import Economy
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.frames import economy_frames
from gtrade.shocks.rescaling import rescale
from gtrade.shocks.variants import sector_producers
from gtrade.shocks.wedge import rebased, remove_wedge, wedge_effects
from gtrade.storage.artefact import Artefact
from gtrade.world.harmonise import HarmonisedWorld

log = logging.getLogger(__name__)


def calibrate(data: Artefact, elasticities: Elasticities, markups: Markups = "constant") -> Output:
    world = HarmonisedWorld.from_frames(data.read)
    frames, tables = {}, []
    if "firms" in data.tables:
        log.info("rescaling")
        firms = Firms.from_frames(data.read, world.table)
        producers, effects = rescale(world, firms)
        frames["rescaling"] = effects
        frames["firm_ids"] = pd.DataFrame(
            {"producer": np.flatnonzero(producers.firms), "firm_id": firms.table["firm_id"]}
        )
        shown = pd.DataFrame({"Effect": effects["effect"], "%": 100 * effects["share"], "Of": effects["of"]})
        tables.append(Table("What rescaling did to the firms' data", shown))
        del firms
    else:
        producers = sector_producers(world)

    solved = remove_wedge(Economy(world, producers, elasticities, markups))
    economy = rebased(solved)
    wedge = frames["wedge"] = wedge_effects(solved.economy, economy)
    idle = int(producers.firms[economy.producer_sales == 0].sum())
    notes = (
        "The data's labour shares leave no room for the markup, so the model buys fewer inputs than the table shows. "
        f"Every counterfactual starts from the right-hand side. Firms left without sales: {idle:,}."
    )
    shown = wedge.set_axis(["Flow", "Data", "Wedge-free", "Change, %"], axis=1)
    tables.append(Table("What removing the wedge did", shown, notes, {"Data": 0, "Wedge-free": 0, "Change, %": 1}))
    return Output(
        data=economy_frames(economy) | frames,
        units={
            "value": "the world table's money unit",
            "observed_value_added": "the firms' money unit",
            "change": "percent",
        },
        summary={
            "n_firms": int(producers.firms.sum()) - idle,
            "firms_without_sales": idle,
            "home_sales_before": wedge["data"][0],
            "home_sales_after": wedge["wedge_free"][0],
            "sweeps": solved.sweeps,
            "residual": solved.residual,
        },
        tables=tables,
    )

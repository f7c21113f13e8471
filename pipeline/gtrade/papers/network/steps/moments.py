"""The moments that network formation is estimated on: measured in a network, or given in a file."""

from dataclasses import fields

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.firms.moments import read_moments
from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities
from gtrade.network.moments import NAMES, OPENNESS, firm_traits, firms_behind, log_productivity, measure
from gtrade.network.moments import STREAM as STREAM
from gtrade.network.population import Parameters
from gtrade.numerics.arrays import Floats
from gtrade.papers.network.steps.stored import read_economy
from gtrade.report.output import Cells, Output, support
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source

HEADINGS = ["Moment", "Value", "Standard error"]


def measured(network: Artefact, rho: float, sigma: float, seed: int, openness: bool = False) -> Output:
    economy = read_economy(network)
    table, covariance = moment_table(economy, seed, openness=openness)
    if lacking := table["moment"][table["standard_error"].isna()].tolist():
        raise InputError(f"The network has too few firms to measure {', '.join(lacking)}. Give --moments instead.")
    summary = {"support": support(np.ones(len(economy)))}
    if rho > 1:
        productivity = log_productivity(economy, Elasticities(rho, sigma))
        summary |= {"productivity_dispersion": productivity.std()}
    return Output(
        data={"moments": table, "covariance": pd.DataFrame(covariance, columns=table["moment"].tolist())},
        summary=summary,
        tables=[Table("Moments of the network", table.iloc[:, :3].set_axis(HEADINGS, axis=1), digits=4)],
        cells=[Cells("moments", ["value", "standard_error"])],
    )


def given(file: Source) -> Output:
    unbounded = dict.fromkeys((*NAMES, OPENNESS), (-np.inf, np.inf))
    table = read_moments(file, unbounded, needed=len(fields(Parameters)), with_errors=True).reset_index()
    return Output(
        data={
            "moments": table,
            "covariance": pd.DataFrame(np.diag(table["standard_error"] ** 2), columns=table["moment"]),
        },
        summary={"support": None},
        tables=[Table(f"Moments in {file.name}", table.set_axis(HEADINGS, axis=1), digits=4)],
    )


def moment_table(economy: Economy, seed: int, *, openness: bool = False) -> tuple[pd.DataFrame, Floats]:
    """The moments in the layout that --moments reads, and their covariance."""
    traits = firm_traits(economy, openness=openness)
    (names, values, covariance), firms = measure(traits, seed), firms_behind(traits)
    top_share = 1 / firms.clip(min=1)
    if openness:
        top_share[-1] = max(support(sales)["top_share"] for sales in (economy.exports, economy.household_sales))
    table = pd.DataFrame({"moment": names, "value": values, "standard_error": np.sqrt(np.diag(covariance))})
    return table.assign(n_firms=firms, top_share=top_share), covariance

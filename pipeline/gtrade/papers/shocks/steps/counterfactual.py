"""Solve one counterfactual."""

from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gtrade.papers.shocks.exhibits.response_tables import (
    country_table,
    decomposition_table,
    decompositions,
    sector_table,
    sectors,
)
from gtrade.report.output import Cells, Output, support
from gtrade.settings.scenario import read_scenario
from gtrade.settings.shocks import Profits
from gtrade.shocks.accounts import GdpWeights, Response, measure
from gtrade.shocks.equilibrium import solve, warm_up
from gtrade.shocks.foreign import country_accounts
from gtrade.shocks.frames import economy_from
from gtrade.shocks.scenario import markets_kept, scenario_shock
from gtrade.shocks.shock import named_shock
from gtrade.shocks.variants import homogeneous
from gtrade.storage.artefact import Artefact

PARTS, BY_COUNTRY = ["gdp", "mean", "granular", "uncovered"], ["gdp", "welfare", "real_wage", "cpi"]
UNITS = dict.fromkeys([*PARTS, *BY_COUNTRY, "growth", "cost_change"], "percent") | {
    "weight": "share of GDP before the shock",
    "value_added": "the world table's money unit",
}
CELLS = [
    Cells("decomposition", PARTS, drawn=False),
    Cells("sectors", ["weight", "growth"], totals=[[]], drawn=False),
    Cells("countries", [*BY_COUNTRY, "value_added"], drawn=False),
]


def counterfactual(
    calibration: Artefact,
    model: str,
    gdp_weights: GdpWeights,
    profits: Profits = "fixed",
    shock: str = "world-tfp",
    size: float = 0.1,
    scenario: Path | None = None,
) -> Output:
    """The response to a `scenario` file, or else to the named `shock`."""
    economy = replace(economy_from(calibration.read), profits=profits)
    identifiers = calibration.read("firm_ids") if model == "baseline" else None
    if model == "homogeneous":
        economy = homogeneous(economy)
    if scenario is None:
        change, what, about = named_shock(economy, shock, size), f"{shock} of {100 * size:+g}%", ""
    else:
        listed, what = read_scenario(scenario), f"the scenario {scenario.stem}"
        firm_ids = None if identifiers is None else identifiers.set_index("producer")["firm_id"]
        change = scenario_shock(economy, listed, firm_ids, source=scenario.name)
        about = f"{listed.description.rstrip('.')}. " if listed.description else ""
        if kept := markets_kept(economy, listed, firm_ids):
            about += f"Exiting firms stay in the {kept} export markets that no other firm serves. "
    warm_up(economy)
    equilibrium = solve(economy, change)
    response = measure(equilibrium, gdp_weights)
    n_firms, fit = calibration.summary["n_firms"], calibration.summary
    home = economy.table.countries[economy.home]
    notes = (
        f"{about}{n_firms:,} {'sectors' if model == 'sectoral' else 'firms'}, {economy.markups} markups, {profits} "
        f"profits. Converged in {equilibrium.sweeps} sweeps to a residual of "
        f"{equilibrium.residual:.1e}. Removing the wedge took home's sales from "
        f"{fit['home_sales_before']:,.0f} to {fit['home_sales_after']:,.0f}; `gtrade run calibrate` has the details."
    )
    countries, everyone = country_accounts(response), support(response.weight)
    data = {
        "decomposition": decompositions(response).assign(**everyone),
        "sectors": sectors(response),
        "countries": countries.assign(**everyone),
    }
    if identifiers is not None:
        data["firms"] = _by_firm(response, identifiers)
    return Output(
        data=data,
        units=UNITS,
        summary={
            "gdp": response.gdp,
            "mean": response.mean,
            "granular": response.granular,
            "gdp_cpi": response.gdp_cpi,
            "uncovered": response.firm_level.uncovered,
            "welfare": countries["welfare"][economy.home],
            "gdp_deflator": response.gdp_deflator,
            "cpi": response.cpi,
            "by_sector": asdict(response.sector_level),
            "n_firms": n_firms,
            "sweeps": equilibrium.sweeps,
            "residual": equilibrium.residual,
            "solve_seconds": equilibrium.seconds,
            "countries": countries.set_index("country")[["gdp", "welfare"]].to_dict("index"),
        },
        tables=[
            decomposition_table(response, f"Real GDP of {home} after {what}, {model} model", notes),
            sector_table(response),
            country_table(countries),
        ],
        # The effect of a shock to a few firms would give away their size.
        cells=[] if change.firms else CELLS,
    )


def _by_firm(response: Response, identifiers: pd.DataFrame) -> pd.DataFrame:
    economy, rows = response.equilibrium.economy, identifiers["producer"].to_numpy()
    return pd.DataFrame(
        {
            "firm_id": identifiers["firm_id"],
            "sector": pd.Categorical.from_codes(economy.producers.sector[rows], economy.table.sector_codes),
            "weight": response.weight[rows],
            "growth": response.growth[rows],
            "cost_change": 100 * np.expm1(response.equilibrium.firms.cost[rows]),
        }
    )

"""Solve one counterfactual."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from gtrade.report.output import Cells, Output, support
from gtrade.shocks.accounts import GdpWeights, Response, measure
from gtrade.shocks.equilibrium import solve, warm_up
from gtrade.shocks.frames import economy_from
from gtrade.shocks.response_tables import decomposition_table, decompositions, sector_table, sectors
from gtrade.shocks.shock import named_shock
from gtrade.shocks.variants import homogeneous
from gtrade.storage.artefact import Artefact

PERCENT = dict.fromkeys(["gdp", "mean", "granular", "uncovered", "growth", "cost_change"], "percent")


def counterfactual(calibration: Artefact, model: str, shock: str, size: float, gdp_weights: GdpWeights) -> Output:
    economy = economy_from(calibration.read)
    if model == "homogeneous":
        economy = homogeneous(economy)
    warm_up(economy)
    equilibrium = solve(economy, named_shock(economy, shock, size))
    response = measure(equilibrium, gdp_weights)
    n_firms, fit = calibration.summary["n_firms"], calibration.summary
    home = economy.table.countries[economy.home]
    notes = (
        f"{n_firms:,} {'sectors' if model == 'sectoral' else 'firms'}. Converged in {equilibrium.sweeps} sweeps to a "
        f"residual of {equilibrium.residual:.1e}. Removing the wedge took home's sales from "
        f"{fit['home_sales_before']:,.0f} to {fit['home_sales_after']:,.0f}; `gtrade run calibrate` has the details."
    )
    data = {"decomposition": decompositions(response).assign(**support(response.weight)), "sectors": sectors(response)}
    if model == "baseline":
        data["firms"] = _by_firm(response, calibration.read("firm_ids"))
    return Output(
        data=data,
        units=PERCENT | {"weight": "share of GDP before the shock"},
        summary={
            **asdict(response.firm_level),
            "gdp_cpi": response.gdp_cpi,
            "gdp_deflator": response.gdp_deflator,
            "cpi": response.cpi,
            "by_sector": asdict(response.sector_level),
            "n_firms": n_firms,
            "sweeps": equilibrium.sweeps,
            "residual": equilibrium.residual,
            "solve_seconds": equilibrium.seconds,
        },
        tables=[
            decomposition_table(
                response, f"Real GDP of {home} after {shock} of {100 * size:+g}%, {model} model", notes
            ),
            sector_table(response),
        ],
        cells=[
            Cells("decomposition", ["gdp", "mean", "granular", "uncovered"], drawn=False),
            Cells("sectors", ["weight", "growth"], totals=[[]], drawn=False),
        ],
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

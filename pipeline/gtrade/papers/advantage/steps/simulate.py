"""Draw and solve economies."""

from functools import partial
from typing import Any

import pandas as pd
from pydantic import InstanceOf

from gtrade.advantage.granularity import decompose
from gtrade.advantage.liberalisation import liberalise
from gtrade.advantage.model import PARAMETERS, Model
from gtrade.advantage.moments import MOMENTS
from gtrade.advantage.simulation import Simulations, leader_exit, simulate
from gtrade.papers.advantage.exhibits.release import releasable
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

UNITS = {
    **dict.fromkeys(["domestic_sales", "exports", "imports"], "foreign wages, with 100 workers at home"),
    **dict.fromkeys(["gain_small", "gain_full"], "log points of welfare per unit of spending"),
    **{f"{kind}_{size}": "percent" for kind in ("actual", "multi_sector", "one_sector") for size in ("small", "full")},
    "percentiles_lost": "percentiles of the export share",
}
FINDINGS = {
    "granular": "Granular share of the variance of export shares",
    "fundamental": "Fundamental share",
    "labor_ratio": "Foreign over home labour, L*/L",
    "income_ratio": "Foreign over home income, Y*/Y",
    "profit_share": "Profit share of income",
}


def headline(model: InstanceOf[Model], draws: int, seed: int, firms: Artefact | None = None) -> Output:
    simulated = simulate(model, draws, seed)
    by_draw = pd.concat([simulated.draws, decompose(simulated.sectors)], axis=1)
    means = by_draw[[*FINDINGS, *MOMENTS]].agg(["mean", "sem"]).T.rename(columns={"sem": "standard_error"})

    def shown(labels: dict[str, str], heading: str) -> pd.DataFrame:
        rows = means.loc[list(labels)].rename(index=labels).reset_index()
        return rows.set_axis([heading, "Mean", "Simulation error"], axis=1)

    granular = means.loc["granular", "mean"]
    notes = f"{model.markups.capitalize()} markups; {draws} economies of {len(simulated.sectors) // draws} sectors."
    output = Output(
        data={"means": means.reset_index(names="quantity"), "sectors": simulated.sectors, "draws": by_draw},
        units=UNITS,
        summary={"moments": simulated.moments.tolist(), "granular_share": granular, **_summary(model, simulated)},
        tables=[
            Table("How much of comparative advantage is granular", shown(FINDINGS, "Result"), notes, digits=3),
            Table("The model's moments", shown(MOMENTS, "Moment"), digits=3),
        ],
        ours={"Granular share of export shares' variance": granular},
    )
    return releasable(output, firms, withheld=["sectors", "draws"])


def experiments(model: InstanceOf[Model], draws: int, cut: float, seed: int) -> Output:
    simulated = simulate(model, draws, seed, (leader_exit, partial(liberalise, cut=cut)))
    return Output(
        data={"sectors": simulated.sectors, "draws": simulated.draws},
        units=UNITS,
        summary={"cut": cut, **_summary(model, simulated)},
    )


def _summary(model: Model, simulated: Simulations) -> dict[str, Any]:
    return {
        "markups": model.markups,
        "parameters": {name: getattr(model, name) for name in (*PARAMETERS, "kappa", "wage")},
        "draws": len(simulated.draws),
        **simulated.draws[["labor_ratio", "income_ratio", "profit_share"]].mean().to_dict(),
        "residual": simulated.draws["residual"].max(),
    }

"""Draw and solve economies."""

from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import InstanceOf

from gtrade.advantage.liberalisation import liberalise
from gtrade.advantage.model import PARAMETERS, Model
from gtrade.advantage.moments import MOMENTS
from gtrade.advantage.simulation import FINDINGS as FINDINGS
from gtrade.advantage.simulation import Simulations, leader_exit, simulate
from gtrade.checks import warn
from gtrade.papers.advantage.exhibits.release import releasable
from gtrade.papers.advantage.exhibits.simulation_error import gap_error
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

UNITS = {
    **dict.fromkeys(["domestic_sales", "exports", "imports"], "foreign wages, with 100 workers at home"),
    **dict.fromkeys(["gain_small", "gain_full"], "log points of welfare per unit of spending"),
    **{f"{kind}_{size}": "percent" for kind in ("actual", "multi_sector", "one_sector") for size in ("small", "full")},
    "percentiles_lost": "percentiles of the export share",
}
MOSTLY_LEFT_OUT = 0.1


def headline(model: InstanceOf[Model], draws: int, seed: int, firms: Artefact | None = None) -> Output:
    simulated = simulate(model, draws, seed)
    by_draw = simulated.findings
    means = by_draw[[*FINDINGS, *MOMENTS]].agg(["mean", "sem"]).T.rename(columns={"sem": "standard_error"})
    (granular, error), overview = means.loc["granular"], simulated.overview()
    margin = f" (simulation error {100 * error:.1f} points)" if draws > 1 else ""
    item = "Granular share of export shares' variance"
    output = Output(
        data={"means": means.reset_index(names="quantity"), "sectors": simulated.sectors, "draws": by_draw},
        units=UNITS,
        summary={"moments": simulated.moments.tolist(), "granular_share": granular, **_summary(model, simulated)},
        tables=[
            replace(overview, notes=f"{model.markups.capitalize()} markups; {overview.notes}", name="granularity"),
            Table("The model's moments", simulated.means(MOMENTS, "Moment"), digits=3, name="moments"),
        ],
        ours={item: granular},
        errors={item: gap_error(by_draw["granular"])},
        answer=(
            f"The luck of individual firms explains {granular:.1%} of the variance of export shares across sectors"
            f"{margin}, and fundamental comparative advantage {means.loc['fundamental', 'mean']:.1%}."
        ),
        details=f"At most {by_draw['steps'].max()} steps an economy; markets clear to {by_draw['residual'].max():.0e}.",
        charts=simulated.charts(),
    )
    return releasable(output, firms, withheld=["sectors", "draws"])


def experiments(model: InstanceOf[Model], draws: int, cut: float, seed: int) -> Output:
    simulated = simulate(model, draws, seed, (leader_exit, partial(liberalise, cut=cut)))
    sectors = simulated.sectors
    if (share := sectors["spending"][sectors["trade_elasticity"].isna()].sum() / draws) > MOSTLY_LEFT_OUT:
        cause = "Many sectors have an undefined or extreme trade elasticity, and Tables 6 and 7 leave them out"
        warn("elasticities-left-out", cause, "They have too few traders: lower fixed_cost or tau", share)
    return Output(
        data={"sectors": simulated.sectors, "draws": simulated.draws},
        units=UNITS,
        summary={"cut": cut, **_summary(model, simulated)},
    )


def _summary(model: Model, simulated: Simulations) -> dict[str, Any]:
    return {
        "markups": model.markups,
        "parameters": {name: getattr(model, name) for name in (*PARAMETERS, "kappa", "wage")},
        "copies": model.copies,
        "draws": len(simulated.draws),
        **simulated.draws[["labor_ratio", "income_ratio", "profit_share"]].mean().to_dict(),
        "residual": simulated.draws["residual"].max(),
    }

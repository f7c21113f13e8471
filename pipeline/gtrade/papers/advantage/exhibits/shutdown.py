"""Appendix B.2: four ways to shut granularity down."""

import logging

import numpy as np
import pandas as pd
from pydantic import InstanceOf

from gtrade.advantage.draws import MATCH_STREAM, LogNormalFirms, ParetoFirms, stream
from gtrade.advantage.economy import Economy
from gtrade.advantage.equilibrium import solve
from gtrade.advantage.model import HOME, Model, Sectors
from gtrade.advantage.simulation import describe
from gtrade.papers.advantage.exhibits.release import releasable
from gtrade.progress import steps
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

log = logging.getLogger(__name__)

MORE_FIRMS = 10
LOGNORMAL = "Log-normal productivity"

DIGITS = {"θ": 2, "σ": 2, "F × 100,000": 3, "Firms in the median sector": 0, "Top firm's share": 3, "Granular share": 3}


def shut_down(model: Model, draws: int, seed: int) -> pd.DataFrame:
    """A row for the model and for each way. The first two double κ, and nothing else is recalibrated.

    Log-normal productivity has no formula for Φ*, so every row holds the sectors fixed, draws their firms again, and
    takes the variance of Λ* within sectors as granular. One copy of the sectors keeps the thin tails in memory.
    """
    model = model.but(copies=1)
    sectors = Sectors.shuffled(model, stream(seed, MATCH_STREAM))
    ways = {
        "Baseline": model,
        "Higher θ": model.but(theta=2 * model.theta),
        "Lower σ": model.but(sigma=(model.sigma + 1) / 2),
        "Ten times the firms": _with_more_firms(model, sectors, seed),
        LOGNORMAL: model,
    }
    described: dict[str, list[pd.DataFrame]] = {way: [] for way in ways}
    for draw in steps(range(draws), "economies"):
        pareto = ParetoFirms(seed, draw)
        for way, variant in ways.items():
            log.debug("%s", way)
            firms = LogNormalFirms(seed, draw) if way == LOGNORMAL else pareto
            described[way].append(describe(solve(Economy(variant, sectors, firms)))[0])
    rows = []
    for way, variant in ways.items():
        drawn = described[way]
        export_shares, pooled = np.array([frame["export_share"] for frame in drawn]), pd.concat(drawn)
        within, across = export_shares.var(axis=0, ddof=1).mean(), export_shares.var(axis=1, ddof=1).mean()
        rows.append(
            {"way": way, "theta": variant.theta, "sigma": variant.sigma, "fixed_cost": variant.fixed_cost}
            | {"median_firms": pooled["firms"].median(), "leader_share": pooled["leader_share"].mean()}
            | {"granular_share": within / across}
        )
    return pd.DataFrame(rows)


def shutdown(model: InstanceOf[Model], draws: int, seed: int, firms: Artefact | None = None) -> Output:
    ways = shut_down(model, draws, seed)
    shown = ways.assign(fixed_cost=1e5 * ways["fixed_cost"]).set_axis(["Model", *DIGITS], axis=1)
    notes = (
        f"The granular share is the variance of a sector's export share across {draws} draws of its firms, over the "
        "variance across sectors. The paper names the four ways, and prints no results."
    )
    output = Output(
        data={"ways": ways},
        summary={"granular_share": ways.set_index("way")["granular_share"].to_dict()},
        tables=[Table("Shutting down granularity", shown, notes, DIGITS)],
    )
    return releasable(output, firms)


def _with_more_firms(model: Model, sectors: Sectors, seed: int) -> Model:
    """Lower F until the median sector has ten times the firms. Raising both countries' T would change no share."""

    firms = ParetoFirms(seed)

    def median_firms(variant: Model) -> float:
        markets = solve(Economy(variant, sectors, firms)).markets
        return max(1.0, float(np.median(markets.entrants[HOME, HOME])))

    target = MORE_FIRMS * median_firms(model)
    model = model.but(fixed_cost=model.fixed_cost / MORE_FIRMS)
    for _ in range(2):  # Firms are nearly proportional to 1/F.
        model = model.but(fixed_cost=model.fixed_cost * median_firms(model) / target)
    return model

"""Solved economies as tables: one row for each sector, and one for each draw."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gtrade.advantage.continuous import AGGREGATES, export_share_chart
from gtrade.advantage.economy import Economy, Markets
from gtrade.advantage.equilibrium import Equilibrium, first_guess, solve
from gtrade.advantage.granularity import decompose
from gtrade.advantage.model import FOREIGN, HOME, LABOR, Model
from gtrade.advantage.moments import MOMENTS, SectorStatistics, measure_sectors
from gtrade.checks import warn
from gtrade.errors import InputError
from gtrade.progress import steps
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

log = logging.getLogger(__name__)

Observation = tuple[pd.DataFrame, dict[str, float]]
"""Columns by sector, and numbers for the whole economy."""
Experiment = Callable[[Equilibrium], Observation]

FINDINGS = {
    "granular": "Granular share of the variance of export shares",
    "fundamental": "Fundamental share",
    **AGGREGATES,
}
LOOSE_RESIDUAL = 0.005


@dataclass(frozen=True)
class Simulations(Result):
    """Independent draws of one model."""

    sectors: pd.DataFrame
    """A row for each draw and sector. Shares are fractions, and money is in foreign wages, with 100 workers at home."""
    draws: pd.DataFrame
    """A row for each draw, with its aggregates and Table 2's moments."""

    @property
    def moments(self) -> pd.Series:
        """Table 2's moments, averaged over the draws."""
        return self.draws[list(MOMENTS)].mean()

    @cached_property
    def findings(self) -> pd.DataFrame:
        """`draws`, with each one's decomposition of trade."""
        return pd.concat([self.draws, decompose(self.sectors)], axis=1)

    def means(self, labels: Mapping[str, str], heading: str) -> pd.DataFrame:
        """Some columns of `findings` under their labels, with the mean and its simulation error."""
        rows = self.findings[list(labels)].agg(["mean", "sem"]).T.rename(index=labels).reset_index()
        return rows.set_axis([heading, "Mean", "Simulation error"], axis=1)

    def overview(self) -> Table:
        notes = f"{len(self.draws)} economies of {len(self.sectors) // len(self.draws)} sectors."
        return Table("How much of comparative advantage is granular", self.means(FINDINGS, "Result"), notes, digits=3)

    def charts(self) -> list[Chart]:
        parts = self.findings[["fundamental", "granular", "share_covariance"]].mean() * [100, 100, 200]
        parts.index = ["Fundamentals", "Firms' luck", "Their covariance"]
        shares = self.sectors["export_share"], self.sectors["expected_export_share"]
        return [
            Chart("Why export shares differ across sectors", parts, unit="% of the variance"),
            export_share_chart(dict(zip(["Realised", "From fundamentals alone"], shares, strict=True))),
        ]


def simulate(model: Model, draws: int = 20, seed: int = 0, experiments: tuple[Experiment, ...] = ()) -> Simulations:
    """Draw and solve many economies.

    Args:
        model: The parameters, such as `Model.printed()`.
        draws: How many economies.
        seed: Of their sectors and firms.
        experiments: Functions to run on each equilibrium, such as `liberalise`. Their results become further columns.

    Returns:
        Each economy's sectors, aggregates and moments.
    """
    if draws < 1 or seed < 0:
        raise InputError(f"draws is {draws} and seed is {seed}. Use one draw or more, and a seed of 0 or more.")
    frames, rows = [], []
    for draw, equilibrium in enumerate(equilibria(model, draws, seed, closing=bool(experiments))):
        observed = [experiment(equilibrium) for experiment in (describe, *experiments)]
        frames.append(pd.concat([frame for frame, _ in observed], axis=1).reset_index(names="sector").assign(draw=draw))
        rows.append({"draw": draw} | {name: value for _, totals in observed for name, value in totals.items()})
    if (residual := max(row["residual"] for row in rows)) > LOOSE_RESIDUAL:
        cause = f"So few firms trade that markets clear only to within {residual:.1%}: one firm's entry moves them more"
        warn("few-traders", cause, "Lower fixed_cost or tau, or use more copies of the sectors")
    return Simulations(pd.concat(frames, ignore_index=True), pd.DataFrame(rows))


def equilibria(model: Model, draws: int, seed: int, *, closing: bool = False) -> Iterator[Equilibrium]:
    """One solved economy after another. If they will be `closing` to trade, the firms for that are drawn at once."""
    for draw in steps(range(draws), "economies"):
        log.debug("drawing economy %d", draw)
        economy = Economy.drawn(model, seed, draw)
        if closing:
            economy = Economy(
                model, economy.sectors, economy.firms, economy.pool_sizes_with_autarky(first_guess(economy))
            )
        yield solve(economy)


def measure(markets: Markets) -> SectorStatistics:
    """The home country, as a statistician with its firms' accounts would see it."""
    firms, flows = markets.entrants[HOME, HOME], markets.sales
    sales = markets.firm_shares(HOME, HOME) * np.repeat(markets.spending[HOME], firms)
    return measure_sectors(sales, firms, flows[FOREIGN, HOME], flows[HOME, FOREIGN])


def describe(equilibrium: Equilibrium) -> Observation:
    """What the data would show, and beside it the fundamentals that they hide."""
    statistics = measure(equilibrium.markets)
    totals = {
        "labor_ratio": equilibrium.foreign_labor / LABOR,
        "income_ratio": equilibrium.income[FOREIGN] / equilibrium.income[HOME],
        "profit_share": equilibrium.profit_share,
        "steps": equilibrium.steps,
        "residual": equilibrium.residual,
    }
    return statistics.frame().join(equilibrium.by_sector()), totals | statistics.moments.to_dict()


def leader_exit(equilibrium: Equilibrium) -> Observation:
    """Section 6: the percentiles of export share that a sector loses if it alone loses its best home firm."""
    before = equilibrium.markets.shares[FOREIGN, HOME]
    after = equilibrium.economy.markets(equilibrium.markets.conditions, home_leader=False).shares[FOREIGN, HOME]
    ranked = np.sort(before)
    fall = 100 * (np.searchsorted(ranked, before) - np.searchsorted(ranked, after)) / len(before)
    return pd.DataFrame({"export_share_after_exit": after, "percentiles_lost": fall}), {}

"""Solved economies as tables: one row for each sector, and one for each draw."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.advantage.economy import Economy, Markets
from gtrade.advantage.equilibrium import Equilibrium, first_guess, solve
from gtrade.advantage.model import FOREIGN, HOME, LABOR, Model
from gtrade.advantage.moments import MOMENTS, SectorStatistics, measure_sectors, table_2_moments

log = logging.getLogger(__name__)

Observation = tuple[pd.DataFrame, dict[str, float]]
"""Columns by sector, and numbers for the whole economy."""
Experiment = Callable[[Equilibrium], Observation]


@dataclass(frozen=True)
class Simulations:
    """Independent draws of one model."""

    sectors: pd.DataFrame
    """A row for each draw and sector."""
    draws: pd.DataFrame
    """A row for each draw, with its aggregates and Table 2's moments."""

    @property
    def moments(self) -> pd.Series:
        """Table 2's moments, averaged over the draws."""
        return self.draws[list(MOMENTS)].mean()


def simulate(model: Model, draws: int = 20, seed: int = 0, experiments: tuple[Experiment, ...] = ()) -> Simulations:
    """Solve `draws` economies, and run the experiments on each."""
    frames, rows = [], []
    for draw, equilibrium in enumerate(equilibria(model, draws, seed, closing=bool(experiments))):
        observed = [experiment(equilibrium) for experiment in (describe, *experiments)]
        frames.append(pd.concat([frame for frame, _ in observed], axis=1).reset_index(names="sector").assign(draw=draw))
        rows.append({"draw": draw} | {name: value for _, totals in observed for name, value in totals.items()})
    return Simulations(pd.concat(frames, ignore_index=True), pd.DataFrame(rows))


def equilibria(model: Model, draws: int, seed: int, *, closing: bool = False) -> Iterator[Equilibrium]:
    """One solved economy after another. If they will be `closing` to trade, the firms for that are drawn at once."""
    for draw in range(draws):
        log.info("economy %d of %d", draw + 1, draws)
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
    economy, markets = equilibrium.economy, equilibrium.markets
    statistics, expected = measure(markets), economy.expected_shares(markets.conditions)
    hidden = {
        "spending": economy.sectors.spending,
        "log_advantage": economy.log_advantage,
        "exporters": markets.entrants[FOREIGN, HOME],
        "foreign_leader_share": markets.leader_share(FOREIGN),
        "import_share": markets.shares[HOME, FOREIGN],
        "export_share": markets.shares[FOREIGN, HOME],
        "expected_import_share": expected[HOME, FOREIGN],
        "expected_export_share": expected[FOREIGN, HOME],
    }
    totals = {
        "labor_ratio": equilibrium.foreign_labor / LABOR,
        "income_ratio": equilibrium.income[FOREIGN] / equilibrium.income[HOME],
        "profit_share": equilibrium.profit_share,
        "steps": equilibrium.steps,
        "residual": equilibrium.residual,
    }
    return pd.DataFrame(vars(statistics) | hidden), totals | dict(
        zip(MOMENTS, table_2_moments(statistics), strict=True)
    )


def leader_exit(equilibrium: Equilibrium) -> Observation:
    """Section 6: the percentiles of export share that a sector loses if it alone loses its best home firm."""
    before = equilibrium.markets.shares[FOREIGN, HOME]
    after = equilibrium.economy.markets(equilibrium.markets.conditions, home_leader=False).shares[FOREIGN, HOME]
    ranked = np.sort(before)
    fall = 100 * (np.searchsorted(ranked, before) - np.searchsorted(ranked, after)) / len(before)
    return pd.DataFrame({"export_share_after_exit": after, "percentiles_lost": fall}), {}

"""Table 5's moments and Figure 10's gains, of economies whose firms change over time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.advantage.dynamics import Panel, Population, top_sectors
from gtrade.advantage.economy import Conditions, Economy
from gtrade.advantage.equilibrium import Equilibrium
from gtrade.advantage.liberalisation import sector_gains
from gtrade.advantage.model import FOREIGN, HOME, Sectors
from gtrade.numerics.arrays import Floats
from gtrade.papers.advantage.exhibits.continuous import continuous_gain

COMPARED_SECTORS = 135
"""Hanson, Lind and Muendler's sectors. Their top one and top three are the same share of ours."""
LIBERALISED_TOP = 0.02


def persistence(panel: Panel, nu: float) -> dict[str, float]:
    """Table 5's moments, and labour reallocation."""
    exports = np.sort(panel.base.markets.sales[FOREIGN, HOME])[::-1]
    cumulative = np.append(0, exports.cumsum()) / exports.sum()
    top1, top3 = np.interp(np.array([1, 3]) / COMPARED_SECTORS, np.linspace(0, 1, len(cumulative)), cumulative)
    short_run, reallocation = panel.short_run(nu), panel.reallocation(nu)  # In turn, as they see the same year.
    return {
        "short_run": short_run,
        "long_run": panel.long_run(nu),
        "top1_exports": top1,
        "top3_exports": top3,
        "turnover": panel.turnover(nu),
        "reallocation": reallocation,
    }


def dynamic_gains(base: Equilibrium, nu: float, years: Sequence[int], rng: np.random.Generator) -> pd.DataFrame:
    """Section 7.3: the yearly gain over autarky of the 2% of sectors that each rule picks in year 0.

    The home-share rules rank sectors by the gain that the continuous model predicts from that share, so in that
    model all three pick alike. Wages and incomes stay as they are, so only the picked sectors need following.
    """
    economy, model, conditions = base.economy, base.economy.model, base.markets.conditions
    income_ratio = base.income[FOREIGN] / base.income[HOME]
    scores = {
        "gain": _gain_over_autarky(economy, conditions),
        "home_share": continuous_gain(model, np.minimum(base.markets.shares[HOME, FOREIGN], 1), income_ratio),
        "fundamental": continuous_gain(model, economy.expected_shares(conditions)[HOME, FOREIGN], income_ratio),
    }
    picks = {rule: top_sectors(score, LIBERALISED_TOP) for rule, score in scores.items()}
    followed = np.unique(list(picks.values()))
    sectors = Sectors(economy.sectors.spending[followed], economy.sectors.score[followed])
    firms, rows = Population.around(base, followed), []
    for year, span in zip(years, np.diff(years, prepend=0), strict=True):
        firms = firms.aged(model.theta * nu * np.sqrt(span), firms.shocks(rng))
        gain = _gain_over_autarky(Economy(model, sectors, firms, firms.sizes), conditions)
        rows += [(rule, year, gain[np.isin(followed, picked)].mean()) for rule, picked in picks.items()]
    return pd.DataFrame(rows, columns=["rule", "year", "gain"])


def _gain_over_autarky(economy: Economy, conditions: Conditions) -> Floats:
    opened = economy.markets(conditions)
    return sector_gains(economy.markets(replace(conditions, tau=np.inf)), opened, opened)

"""The constant-markup objective in plain NumPy, as section 4.2 of the paper describes it."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from gtrade.advantage.economy import Economy
from gtrade.advantage.equilibrium import first_guess
from gtrade.advantage.model import LABOR
from gtrade.advantage.moments import measure_sectors, table_2_moments
from gtrade.numerics.arrays import Bools, Floats

# Footnote 22's shadow firms, home and foreign. We call the smaller half of the sectors small.
LARGE_POOL, SMALL_POOL = (20_000, 80_000), (8_000, 20_000)
TOLERANCE = 1e-6

Ranking = tuple[Floats, Bools]


def plain_objective(economy: Economy, sort_once: bool) -> Callable[[], Floats]:
    """The moments, from the economy's own draws, which are made beforehand.

    Section 4.2 solves each sector anew at every step. With `sort_once`, firms are ranked before the loop. The
    paper goes half way to the new incomes. Full steps need the fewest: 4, against 6 at 0.9 or 1.1.
    """
    model, spending = economy.model, economy.sectors.spending
    sizes = np.where(spending > np.median(spending), np.vstack(LARGE_POOL), np.vstack(SMALL_POOL))
    ranks = [np.exp(log_ranks) for log_ranks in economy.firms.log_ranks(sizes)]
    entry_cost, markup = model.entry_labor * np.array([model.wage, 1]), model.sigma / (model.sigma - 1)

    def rank(home: list[Floats], foreign: list[Floats]) -> Iterator[Ranking]:
        """Each market's p^(1−σ) in falling order, and which of those firms are home's."""
        for own, theirs in zip(home, foreign, strict=True):
            for home_trade, foreign_trade in ((1, model.tau), (model.tau, 1)):
                cost = np.concatenate([home_trade * model.wage / own, foreign_trade / theirs])
                order = np.argsort(cost, kind="stable")
                yield (markup * cost[order]) ** (1 - model.sigma), order < len(own)

    def enter(rankings: Iterable[Ranking], income: Floats) -> Iterator[Ranking]:
        for index, (appeal, is_home) in enumerate(rankings):
            sector, market = divmod(index, 2)
            sales = spending[sector] * income[market] * appeal
            total = np.cumsum(appeal)
            sellers = max(2, np.count_nonzero(sales >= model.sigma * entry_cost[market] * total))
            yield sales[:sellers] / total[sellers - 1], is_home[:sellers]

    def moments() -> Floats:
        technology = np.exp(np.append(economy.log_advantage, np.zeros(len(spending))))
        productivity = [(own / level) ** (-1 / model.theta) for own, level in zip(ranks, technology, strict=True)]
        countries = productivity[: len(spending)], productivity[len(spending) :]
        ranked, income = list(rank(*countries)) if sort_once else None, first_guess(economy).income
        while True:
            markets = list(enter(ranked or rank(*countries), income))
            exports = np.array([sales[is_home].sum() for sales, is_home in markets[1::2]])
            imports = np.array([sales[~is_home].sum() for sales, is_home in markets[::2]])
            imported = np.array([imports.sum(), exports.sum()]) / income
            entry = entry_cost * [sum(len(sales) for sales, _ in markets[market::2]) for market in range(2)]
            system = [[(1 - imported[0]) / markup, imported[1] / markup], [imported[0], -imported[1]]]
            solved = np.linalg.solve(
                system, [model.wage * LABOR - entry[0], (imported * entry) @ [1, -1]]
            )  # (26), (28)
            if np.abs(solved / income - 1).max() < TOLERANCE:
                domestic = [sales[is_home] for sales, is_home in markets[::2]]
                counts = np.array([len(sales) for sales in domestic])
                return table_2_moments(measure_sectors(np.concatenate(domestic), counts, exports, imports))
            income = solved

    return moments

"""Section 6: productivities follow a reflected random walk, and each year is a static equilibrium."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.optimize import brentq

from gtrade.advantage.draws import SHOCK_STREAM, stream
from gtrade.advantage.economy import Economy, Markets, check_memory, whole_blocks
from gtrade.advantage.entry import shares_at
from gtrade.advantage.equilibrium import Equilibrium, solve_again
from gtrade.advantage.model import FOREIGN, HOME, Model
from gtrade.advantage.simulation import equilibria
from gtrade.aliases import forwarding
from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import kernel
from gtrade.report.notebook import Brief

__getattr__ = forwarding(__name__)

DEPTH = 1.5
"""The barrier lies this many times as deep in the ranking as any firm is likely to enter from."""
LONG_RUN_YEARS, TURNOVER_YEARS = 10, 20
NU_RANGE, NU_TOLERANCE = (0.001, 0.6), 5e-3
USUAL_NU = 0.1
TURNOVER_TOP = 0.05


@dataclass(frozen=True)
class Population(Brief):
    """A fixed set of firms, active or not. Each keeps its position from year to year."""

    sizes: Ints
    """(origins, sectors)"""
    barrier: Floats
    """log U of the first firm left out of each list. (origins × sectors,)"""
    height: Floats
    """θ log(φ/φ̲), which is a unit exponential in every year. (firms,)"""

    @classmethod
    def around(cls, base: Equilibrium, sectors: Ints | slice = slice(None)) -> "Population":
        """These sectors' firms, and enough idle ones that the barrier is out of reach with trade or without."""
        economy, conditions, pool = base.economy, base.markets.conditions, base.markets.pool
        likely = economy.pool_sizes_with_autarky(conditions)
        sizes = np.zeros_like(likely)
        sizes[:, sectors] = whole_blocks((DEPTH * np.maximum(likely, pool.stop - pool.start)).astype(int))[:, sectors]
        check_memory(sizes, economy.model)
        lists = [log_ranks for log_ranks in economy.firms.log_ranks(sizes + 1) if len(log_ranks) > 1]
        heights = np.concatenate([log_ranks[-1] - log_ranks[:-1] for log_ranks in lists])
        return cls(sizes[:, sectors], np.array([log_ranks[-1] for log_ranks in lists]), heights)

    def log_ranks(self, sizes: Ints) -> list[Floats]:
        if (sizes > self.sizes).any():
            raise ConvergenceError("In some sector every firm entered, down to the barrier. Try another seed.")
        ends = np.cumsum(self.sizes)[:-1]
        lists = np.split(np.empty_like(self.height), ends)
        for top, height, log_ranks in zip(self.barrier, np.split(self.height, ends), lists, strict=True):
            np.subtract(top, height, out=log_ranks).sort()
        return [log_ranks[:size] for log_ranks, size in zip(lists, sizes.flat, strict=True)]

    def shocks(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        return rng.standard_normal(len(self.height)), rng.standard_exponential(len(self.height))

    def aged(self, spread: float, shocks: tuple[Floats, Floats]) -> "Population":
        """(32) in logs and in continuous time, over a span in which θ log φ spreads by θν√years.

        The exponential shock gives the lowest point of the path, and so the exact reflection. The Pareto
        distribution then survives a step of any length, and a decade costs no more than a year.
        """
        return replace(self, height=_reflected(self.height, float(spread), *shocks, np.empty_like(self.height)))

    def home_shares(self, model: Model, markets: Markets, market: int) -> Floats:
        """Each home firm's share of its sector in a market; 0 if it stays out. (home firms,)"""
        sizes, pool = self.sizes[HOME], markets.pool
        # Midway between the last firm in and the first one out, so that rounding cannot move a firm across.
        first_out, selling = pool.start[HOME] + markets.entrants[market, HOME], markets.entrants[market, HOME] > 0
        cutoff = np.where(selling, (pool.efficiency[first_out - 1] + pool.efficiency[first_out]) / 2, np.inf)
        height, shares = self.height[: sizes.sum()], np.zeros(sizes.sum())
        firm = np.flatnonzero(height > np.repeat(self.barrier[: len(sizes)] + model.kappa * np.log(cutoff), sizes))
        sector = np.searchsorted(np.cumsum(sizes), firm, side="right")
        efficiency = np.exp((height[firm] - self.barrier[sector]) / model.kappa)
        shares[firm] = shares_at(efficiency * markets.reach[market, HOME, sector], markets.curve)
        return shares

    def domestic_shares(self, year: Equilibrium) -> Floats:
        """Each home firm's share of home firms' sales at home (footnote 25). (home firms,)"""
        local = np.where(year.markets.entrants[HOME, HOME] > 0, year.markets.shares[HOME, HOME], 1)
        return self.home_shares(year.economy.model, year.markets, HOME) / np.repeat(local, self.sizes[HOME])

    def employment(self, year: Equilibrium) -> Floats:
        """Each home firm's production workers, for both markets. (home firms,)"""
        wage_bill = np.zeros(self.sizes[HOME].sum())
        for market in (HOME, FOREIGN):
            shares = self.home_shares(year.economy.model, year.markets, market)
            spending = np.repeat(year.markets.spending[market], self.sizes[HOME])
            wage_bill += spending * shares / year.markets.curve.markup(shares)
        return wage_bill / year.wage


class Panel:
    """One economy and one set of shocks, to be seen again after any span at any ν."""

    def __init__(self, base: Equilibrium, rng: np.random.Generator) -> None:
        self.base, self.firms = base, Population.around(base)
        self._shocks, self._shares = self.firms.shocks(rng), self.firms.domestic_shares(base)
        self._latest: dict[tuple[float, int], tuple[Population, Equilibrium]] = {}

    def short_run(self, nu: float) -> float:
        """Standard deviation of a year's change in domestic share, over firms active in both years."""
        before, after = self._survivors(nu, 1)
        return float(np.std(after - before))

    def long_run(self, nu: float) -> float:
        """Correlation of domestic shares ten years apart, over firms active in both years."""
        return float(np.corrcoef(*self._survivors(nu, LONG_RUN_YEARS))[0, 1])

    def turnover(self, nu: float) -> float:
        """The chance that a sector in the top 5% by export share is there 20 years later."""
        years = self.base, self._after(nu, TURNOVER_YEARS)[1]
        first, last = (top_sectors(year.markets.shares[FOREIGN, HOME], TURNOVER_TOP) for year in years)
        return float(np.isin(first, last).mean())

    def reallocation(self, nu: float) -> float:
        """The share of a year's job reallocation between firms that is also between sectors."""
        firms, year = self._after(nu, 1)
        change, sizes = firms.employment(year) - self._employment, firms.sizes[HOME]
        return float(np.abs(np.add.reduceat(change, np.cumsum(sizes) - sizes)).sum() / np.abs(change).sum())

    @cached_property
    def _employment(self) -> Floats:
        return self.firms.employment(self.base)

    def _after(self, nu: float, years: int) -> tuple[Population, Equilibrium]:
        if (nu, years) not in self._latest:
            self._latest.clear()
            model, sectors = self.base.economy.model, self.base.economy.sectors
            firms = self.firms.aged(model.theta * nu * np.sqrt(years), self._shocks)
            self._latest[nu, years] = firms, solve_again(Economy(model, sectors, firms, firms.sizes), self.base)
        return self._latest[nu, years]

    def _survivors(self, nu: float, years: int) -> tuple[Floats, Floats]:
        firms, year = self._after(nu, years)
        shares = firms.domestic_shares(year)
        active = (shares > 0) & (self._shares > 0)
        return self._shares[active], shares[active]


def panels(model: Model, draws: int, seed: int) -> Iterator[Panel]:
    """One at a time, since each holds several hundred megabytes."""
    for draw, base in enumerate(equilibria(model, draws, seed)):
        yield Panel(base, stream(seed, SHOCK_STREAM, draw))


def calibrate_nu(panel: Panel, short_run: float, long_run: float) -> tuple[float, float]:
    """The ν that matches each of the two moments. Both gaps are nearly linear in log ν."""
    return (
        _root(lambda nu: np.log(panel.short_run(nu) / short_run), "short_run"),
        _root(lambda nu: np.log((1 - panel.long_run(nu)) / (1 - long_run)), "long_run"),
    )


@kernel()
def _reflected(height: Floats, spread: float, normal: Floats, exponential: Floats, out: Floats) -> Floats:
    for firm in range(len(height)):
        move = spread * (normal[firm] - spread / 2)
        rebound = (move + np.sqrt(move**2 + 2 * spread**2 * exponential[firm])) / 2
        out[firm] = max(height[firm] + move, rebound)
    return out


def _root(gap: Callable[[float], float], target: str) -> float:
    """The ν at which a rising `gap` is 0. Its slope in log ν is 1 or more, so one step usually brackets the root."""
    in_logs, stride = cache(lambda log_nu: gap(np.exp(log_nu))), 1.0
    near = far = np.log(USUAL_NU)
    while not in_logs(near) * in_logs(far) <= 0:
        step = np.copysign(stride * abs(in_logs(far)) + NU_TOLERANCE, in_logs(far))
        near, far, stride = far, np.clip(far - step, *np.log(NU_RANGE)), 2 * stride
        if not abs(far - near) > 0:
            raise ConvergenceError(
                f"No ν from {NU_RANGE[0]} to {NU_RANGE[1]} matches the persistence of market shares. Set "
                f"advantage.dynamics.{target} to the value in your own data."
            )
    # Passed as an argument, because scipy would hold a closure, and its panel, until garbage is collected.
    return float(np.exp(brentq(lambda log_nu, gap: gap(log_nu), near, far, args=(in_logs,), xtol=NU_TOLERANCE)))


def top_sectors(values: Floats, share: float) -> Ints:
    """This share of the sectors, and at least one, from the highest value down."""
    return np.argsort(-values, kind="stable")[: max(1, round(share * len(values)))]

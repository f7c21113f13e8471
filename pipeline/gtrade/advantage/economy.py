"""One draw of the granular economy, and its sectoral equilibrium at given wages and incomes (section 3)."""

from dataclasses import dataclass, replace

import numpy as np

from gtrade.advantage.continuous import expected_shares, log_competitiveness
from gtrade.advantage.draws import MATCH_STREAM, Firms, ParetoFirms, stream
from gtrade.advantage.elementary import scaled_exp
from gtrade.advantage.entry import BLOCK, Pool, clear, later_sums, shares_at
from gtrade.advantage.markups import ShareCurve, share_curve
from gtrade.advantage.model import HOME, Model, OutOfReach, Sectors
from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, Ints
from gtrade.report.notebook import Brief

# Pools are sized for a market that lacks its best few firms, and is a little larger than expected.
MISSING_LEADERS = 6
HEADROOM = 1.15


@dataclass(frozen=True)
class Conditions:
    """What a sector takes as given."""

    wage: float
    income: Floats
    """Y and Y*. (markets,)"""
    tau: float
    """Infinite in autarky."""


@dataclass(frozen=True)
class Markets(Brief):
    """Entry and prices in every market. Arrays are (markets, origins, sectors) unless they say otherwise."""

    conditions: Conditions
    spending: Floats
    """αY. (markets, sectors)"""
    entry_cost: Floats
    """wF. (markets,)"""
    entrants: Ints
    shares: Floats
    """Share of the market's sales: Λ is [HOME, FOREIGN] and Λ* is [FOREIGN, HOME]."""
    variable_cost: Floats
    """Σ s/μ, as a share of the market's sales."""
    log_price: Floats
    """(17). (markets, sectors)"""
    reach: Floats
    """A firm's appeal per unit of its efficiency."""
    pool: Pool
    curve: ShareCurve

    @property
    def sales(self) -> Floats:
        return self.shares * self.spending[:, None]

    @property
    def profit(self) -> Floats:
        """(20), summed over firms."""
        operating = (self.shares - self.variable_cost) * self.spending[:, None]
        return operating - self.entrants * self.entry_cost[:, None, None]

    def firm_shares(self, market: int, origin: int) -> Floats:
        """The market share of each entrant from one origin: sector after sector, largest first. (entrants,)"""
        counts = self.entrants[market, origin]
        lists = zip(self.pool.start[origin].tolist(), counts.tolist(), strict=True)
        efficiency = np.concatenate([self.pool.efficiency[start : start + count] for start, count in lists])
        return shares_at(efficiency * np.repeat(self.reach[market, origin], counts), self.curve)

    def leader_share(self, country: int) -> Floats:
        """s(1): the largest local firm's share of local firms' sales at home; NaN if there is none. (sectors,)"""
        appeal = self.reach[country, country] * self.pool.efficiency[self.pool.start[country]]
        local = np.where(self.entrants[country, country] > 0, self.shares[country, country], np.nan)
        return shares_at(appeal, self.curve) / local


class Economy:
    """A model with its sectors and firms. It draws more firms whenever all those that it holds would enter."""

    def __init__(self, model: Model, sectors: Sectors, firms: Firms, sizes: Ints | None = None) -> None:
        self.model, self.sectors, self.firms = model, sectors, firms
        self.log_advantage = sectors.log_advantage(model)
        self._pool = None if sizes is None else self._fill(sizes)
        self._guess: Ints | None = None

    def __repr__(self) -> str:
        return f"Economy({len(self.log_advantage)} sectors, {self.model.markups} markups)"

    @classmethod
    def drawn(cls, model: Model, seed: int = 0, draw: int = 0) -> "Economy":
        """One of the independent economies that a seed stands for."""
        return cls(model, Sectors.shuffled(model, stream(seed, MATCH_STREAM, draw)), ParetoFirms(seed, draw))

    def under(self, model: Model) -> "Economy":
        """The same sectors and firms at other parameters. Of these only κ changes a firm's efficiency."""
        economy = Economy(model, self.sectors, self.firms)
        economy._guess = self._guess
        # A pool only grows, so one that nears the limit would put later parameters out of reach.
        if model.kappa == self.model.kappa and self._pool and 4 * len(self._pool.efficiency) < model.max_firms:
            economy._pool = self._pool
        return economy

    def expected_shares(self, conditions: Conditions) -> Floats:
        """(23). (markets, origins, sectors)"""
        return expected_shares(self.log_advantage, self.model.theta, conditions.wage, conditions.tau)

    def markets(self, conditions: Conditions, *, home_leader: bool = True) -> Markets:
        """The exact outcome of the entry game. Without `home_leader`, each sector has lost its best home firm."""
        model, curve = self.model, share_curve(self.model.markups, self.model.sigma)
        spending, entry_cost = self._market_sizes(conditions)
        break_even = curve.break_even(entry_cost[:, None] / spending)
        log_weight = log_competitiveness(self.log_advantage, model.theta, conditions.wage, conditions.tau) / model.kappa
        log_unit = log_weight.max(axis=1)
        weight = np.exp(log_weight - log_unit[:, None])

        self._pool = self._pool or self._fill(self.pool_sizes(conditions))
        while True:
            pool = self._pool
            if not home_leader:
                pool = pool._replace(start=pool.start + (np.arange(2) == HOME)[:, None])
            entrants, reach, shares, cost = clear(pool, curve, weight, break_even, self._guess)
            self._guess = entrants
            exhausted = (pool.start + entrants == pool.stop).any(axis=0)
            if not exhausted.any():
                break
            held = self._pool.stop - self._pool.start
            self._pool = self._fill(np.maximum(np.where(exhausted, 2 * held, held), self.pool_sizes(conditions)))

        if not np.isfinite(shares).all():
            raise ConvergenceError("Some market's prices have no solution: one firm dwarfs the rest. Raise theta.")
        # Appeal is (σ/(σ − 1) · cost / P)^(1−σ), and the larger weight is 1.
        log_price = np.log(model.sigma / (model.sigma - 1)) + (np.log(reach.max(axis=1)) - log_unit) / (model.sigma - 1)
        return Markets(conditions, spending, entry_cost, entrants, shares, cost, log_price, reach, pool, curve)

    def pool_sizes(self, conditions: Conditions) -> Ints:
        """How many firms are very likely enough, in both markets. (origins, sectors)"""
        # If the marginal firm has rank n, all firms together sell ∫ (n/U)^(1/κ) dU times as much as it does.
        ranks = MISSING_LEADERS * np.geomspace(1.01, 1e12, 256)
        power, span = 1 / self.model.kappa - 1, np.log(ranks / MISSING_LEADERS)
        multiple = ranks * (np.expm1(power * span) / power if power else span)
        spending, entry_cost = self._market_sizes(conditions)
        capacity = HEADROOM * spending / (self.model.sigma * entry_cost[:, None])
        sellers = np.exp(np.interp(np.log(capacity), np.log(multiple), np.log(ranks)))
        expected = (self.expected_shares(conditions) * sellers[:, None]).max(axis=0)
        return (expected + 4 * np.sqrt(expected)).astype(np.int64) + BLOCK

    def pool_sizes_with_autarky(self, conditions: Conditions) -> Ints:
        """Enough firms with trade and without. (origins, sectors)"""
        return np.maximum(self.pool_sizes(conditions), self.pool_sizes(replace(conditions, tau=np.inf)))

    def _market_sizes(self, conditions: Conditions) -> tuple[Floats, Floats]:
        entry_cost = self.model.entry_labor * np.array([conditions.wage, 1.0])
        return np.outer(conditions.income, self.sectors.spending), entry_cost

    def _fill(self, sizes: Ints) -> Pool:
        sizes = whole_blocks(sizes)
        check_memory(sizes, self.model)
        bounds = np.append(0, np.cumsum(sizes))
        efficiency, power = np.empty(bounds[-1]), -1 / self.model.kappa
        for start, log_ranks in zip(bounds.tolist(), self.firms.log_ranks(sizes), strict=False):
            scaled_exp(log_ranks, power, efficiency[start : start + len(log_ranks)])
        return Pool(efficiency, later_sums(efficiency, bounds), bounds[:-1].reshape(2, -1), bounds[1:].reshape(2, -1))


def whole_blocks(sizes: Ints) -> Ints:
    return -(-sizes // BLOCK) * BLOCK


def check_memory(sizes: Ints, model: Model) -> None:
    if sizes.sum() > model.max_firms:
        raise OutOfReach(
            f"These parameters call for {sizes.sum():,} potential entrants, and max_firms is {model.max_firms:,}. "
            "Raise fixed_cost, use fewer copies of the sectors, or raise max_firms if memory allows."
        )

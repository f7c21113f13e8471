"""Simulate who meets whom, and who wins: section 3's matching, one subtask at a time.

It draws sellers from (7), meetings from (10) and workers' efficiency from (5), and gives each subtask to the cheapest.
It uses neither η nor any formula of section 5, and so checks them.

Costs are measured by ρ of (11), the quotes that a subtask expects below that cost, which is proportional to
c^(θ(1 − γ)). On that scale quotes arrive at rate 1, and θ drops out.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gtrade.matching.parameters import Parameters
from gtrade.numerics.arrays import Floats, Ints

# Sellers so dear that they would win a meeting with a chance below e^(−DEAREST) are not drawn.
DEAREST = 10.0


@dataclass(frozen=True)
class Market:
    """One destination, as the home country's sellers face it."""

    ease: float
    """λ."""
    share: float
    """π, the home country's part of all quotes."""
    presence: int
    """B, the subtasks of all buyers."""
    outsourcing: float
    """ν/Φ."""


@dataclass(frozen=True)
class Sales:
    """The subtasks that the home country's sellers won in one market."""

    seller: Ints
    """Sellers are numbered from the cheapest. (sales,)"""
    buyer: Ints
    """(sales,)"""
    spending: Floats
    """The sale over the buyer's costs in tasks 1 to K. (sales,)"""
    outsourced: int
    """The subtasks that the market's buyers bought from any country."""


def simulate_sales(parameters: Parameters, markets: list[Market], rng: np.random.Generator) -> Iterator[Sales]:
    """Each market's sales, by one population of potential sellers."""
    dearest = [_dearest_rank(parameters, market) for market in markets]
    ranks = np.sort(rng.uniform(0, max(dearest), rng.poisson(max(dearest))))
    for market, limit in zip(markets, dearest, strict=True):
        yield _match(parameters, market, ranks[: np.searchsorted(ranks, limit)], rng)


def simulate_labor_shares(parameters: Parameters, outsourcing: float, firms: int, rng: np.random.Generator) -> Floats:
    """Labour's share of the costs in tasks 1 to K, for firms that do each subtask the cheaper way. (firms,)"""
    sizes = np.repeat(_draw_subtasks(parameters, firms, rng), parameters.tasks)
    quote, own = rng.standard_exponential(sizes.sum()), _own_cost(outsourcing, sizes.sum(), rng)
    weight, starts = np.minimum(quote, own) ** -parameters.dispersion, np.cumsum(sizes) - sizes
    by_task = np.add.reduceat(weight * (own < quote), starts) / np.add.reduceat(weight, starts)
    return by_task.reshape(firms, parameters.tasks).mean(axis=1)


def _match(parameters: Parameters, market: Market, ranks: Floats, rng: np.random.Generator) -> Sales:
    gamma, subtasks = parameters.gamma, market.presence
    crowding = subtasks**-parameters.phi
    rivals = market.ease * ranks / market.share  # S(c), by (21)
    price = crowding * rivals ** (1 - gamma) / (1 - gamma)  # (11)
    seller = np.repeat(np.arange(len(ranks)), rng.poisson(subtasks * market.ease * crowding * rivals**-gamma))  # (10)
    met = rng.integers(subtasks, size=len(seller))

    own = _own_cost(market.outsourcing, subtasks, rng)
    cost = np.minimum(own, rng.standard_exponential(subtasks) / (1 - market.share))  # Other countries' best quote.
    np.minimum.at(cost, met, price[seller])
    won = cost[met] == price[seller]
    subtask, first = np.unique(met[won], return_index=True)

    starts = _task_starts(parameters, subtasks, rng)
    task = np.searchsorted(starts, subtask, side="right") - 1
    weight = cost**-parameters.dispersion
    spending = weight[subtask] / np.add.reduceat(weight, starts)[task] / parameters.tasks
    return Sales(seller[won][first], task // parameters.tasks, spending, int(np.count_nonzero(cost < own)))


def _dearest_rank(parameters: Parameters, market: Market) -> float:
    """The measure of sellers cheap enough to matter in a market."""
    price = DEAREST * market.outsourcing
    rivals = ((1 - parameters.gamma) * price * market.presence**parameters.phi) ** (1 / (1 - parameters.gamma))
    return rivals * market.share / market.ease


def _own_cost(outsourcing: float, subtasks: int, rng: np.random.Generator) -> Floats:
    """By (5), the cost of using one's own workers is exponential on the scale of ρ, at the rate Φ/ν − 1."""
    return rng.exponential(outsourcing / (1 - outsourcing), subtasks)


def _task_starts(parameters: Parameters, subtasks: int, rng: np.random.Generator) -> Ints:
    """Where each task starts among the subtasks, when buyers are drawn until these run out."""
    sizes = np.empty(0, dtype=np.int64)
    expected = subtasks / (parameters.tasks * np.dot(parameters.subtasks, parameters.subtask_shares))
    while sizes.sum() < subtasks:
        sizes = np.append(sizes, np.repeat(_draw_subtasks(parameters, int(expected) + 1, rng), parameters.tasks))
    starts = np.cumsum(sizes) - sizes
    return starts[starts < subtasks]


def _draw_subtasks(parameters: Parameters, firms: int, rng: np.random.Generator) -> Ints:
    shares = np.asarray(parameters.subtask_shares)
    return rng.choice(parameters.subtasks, firms, p=shares / shares.sum())

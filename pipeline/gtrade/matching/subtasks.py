"""Moments of a task's subtasks, by quadrature: g_k(m) of section 3.4, and how spending is spread.

A subtask's weight is w = x^(−u), for a unit exponential x and the `dispersion` u = σ̃/(1 − γ), and S sums m weights.
A power of S is an integral over t of S^n e^(−tS), whose mean is a Poisson probability that factors over subtasks.
Simulation will not do: at the paper's estimates S^b has no variance.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, Ints

DEPTH = 35.0  # Tails are cut at e^(−DEPTH).
LARGEST_POWER = 15


def cost_moment(subtasks: Sequence[int] | Ints, dispersion: float, power: float) -> Floats:
    """g_k(m) = E[S^b] for each m, with the `power` b = β_k/σ̃."""
    return np.asarray(subtasks) * _share_moment(subtasks, dispersion, power, order=1)


def concentration(subtasks: Sequence[int] | Ints, dispersion: float, power: float = 0.0) -> Floats:
    """The expected sum of squared spending shares for each m, among firms selected in proportion to S^power."""
    return _share_moment(subtasks, dispersion, power, order=2) / _share_moment(subtasks, dispersion, power, order=1)


def spending_share(cost_index: Floats, subtasks: Sequence[int] | Ints, dispersion: float) -> Floats:
    """E[w/S] for a subtask whose own x is `cost_index`, in a task of m subtasks. (kinds, points)"""
    log_t, step, chances = _poisson_mixture(dispersion, power=0.0, largest=0)
    log_rate = log_t[:, None] - dispersion * np.log(cost_index)
    others = chances[:, 0] ** (np.asarray(subtasks)[:, None] - 1)
    return 1 - step * (1 - others) @ np.exp(log_rate - np.exp(np.minimum(log_rate, DEPTH)))


def _share_moment(subtasks: Sequence[int] | Ints, dispersion: float, power: float, order: int) -> Floats:
    """E[w^order S^(power − order)] for each m."""
    if power > LARGEST_POWER:
        raise InputError(f"sigma_tilde is below 1/{LARGEST_POWER} of a task's cost share, too small to use. Raise it.")
    n = max(2, math.ceil(power) + 1)
    log_t, step, chances = _poisson_mixture(dispersion, power, n)
    counts = np.arange(n - order + 1)
    own = math.factorial(n - order) * chances[:, order:] * np.exp(gammaln(counts + order + 1) - gammaln(counts + 1))
    lag = counts[:, None] - counts
    add_subtask = np.where(lag >= 0, chances[:, lag], 0.0)
    weight = step * np.exp(-power * log_t) / math.gamma(n - power)

    def moment(m: int) -> float:
        others = np.linalg.matrix_power(add_subtask, m - 1)[:, ::-1, 0]
        # The term of a lone subtask has the slowest tail, and a closed form.
        return math.gamma(1 - dispersion * power) + weight @ (np.sum(own * others, axis=1) - own[:, -1])

    return np.array([moment(int(m)) for m in subtasks])


def _poisson_mixture(dispersion: float, power: float, largest: int) -> tuple[Floats, float, Floats]:
    """A grid in ln t, its step, and E[Poisson(j; t w)] for j from 0 to `largest`. (nodes, counts)"""
    step = 0.3 / math.sqrt(max(largest, 2) / 2)
    log_t = np.arange(-DEPTH * max(1, dispersion), (1 + dispersion) * math.log(DEPTH + 2 * largest) + 1, step)
    x_step = step / max(1, dispersion)
    log_x = np.arange(-DEPTH / (1 - dispersion * max(power - 1, 0)), math.log(DEPTH) + 0.5, x_step)
    density = x_step * np.exp(log_x - np.exp(log_x))
    log_rate = np.minimum(log_t[:, None] - dispersion * log_x, DEPTH)
    rate = np.exp(log_rate)
    chances = [np.exp(j * log_rate - rate - math.lgamma(j + 1)) @ density for j in range(largest + 1)]
    return log_t, step, np.column_stack(chances) / density.sum()

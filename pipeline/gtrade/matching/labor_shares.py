"""Module 3 (section 10.3): the distribution of labour's share in the cost of tasks 1 to K.

The paper simulates all five steps. Here only step 2, the spending shares, is drawn, from a fixed Sobol sequence.
The other four are sums and a convolution, so the distribution moves smoothly with every parameter.
"""

from functools import cache, lru_cache, reduce

import numpy as np
from scipy.special import gammaincinv
from scipy.stats import binom, qmc

from gtrade.matching.parameters import Parameters
from gtrade.matching.subtasks import concentration
from gtrade.numerics.arrays import Floats

CELLS = 256
LOG2_SUBTASK_DRAWS = 15
LOG2_FEWEST_TASKS = 8


def labor_share_below(
    thresholds: Floats, parameters: Parameters, outsourcing: float, selection: bool = False
) -> Floats:
    """The share of firms whose labour share is below each threshold. The atoms, at multiples of 1/K, count half.

    Firms with lucky draws are likelier to find a buyer. The paper's recipe ignores this; `selection` allows for it.
    """
    tilt = _tilt(parameters, selection)
    by_kind = [_firm_masses(m, parameters.tasks, parameters.dispersion, tilt, outsourcing) for m in parameters.subtasks]
    mass = np.asarray(parameters.subtask_shares) @ np.array(by_kind)
    return np.interp(thresholds, np.linspace(0, 1, len(mass)), np.cumsum(mass) - mass / 2)


def labor_share_deviation(parameters: Parameters, outsourcing: float, selection: bool = False) -> float:
    """The standard deviation of the labour share around its mean of 1 − `outsourcing`, by quadrature."""
    squares = concentration(parameters.subtasks, parameters.dispersion, _tilt(parameters, selection))
    return float(np.sqrt(outsourcing * (1 - outsourcing) * (parameters.subtask_shares @ squares) / parameters.tasks))


def _tilt(parameters: Parameters, selection: bool) -> float:
    return parameters.task_share / parameters.sigma_tilde if selection else 0.0


@lru_cache(maxsize=128)
def _firm_masses(subtasks: int, tasks: int, dispersion: float, tilt: float, outsourcing: float) -> Floats:
    """The distribution of one kind of firm's labour share, on an even grid from 0 to 1. (tasks × CELLS + 1,)"""
    spending, weight = _spending_shares(subtasks, dispersion, tilt)
    # Subtasks are exchangeable, so if workers do j of them, they may as well be the first j.
    in_house = binom.pmf(np.arange(subtasks + 1), subtasks, 1 - outsourcing)
    position = CELLS * np.cumsum(spending[:-1], axis=0).ravel()
    mass = np.outer(in_house[1:-1], weight).ravel()
    cell = np.minimum(position.astype(np.intp), CELLS - 1)
    upper = mass * (position - cell)
    task = np.zeros(CELLS + 1)
    task[:-1] += np.bincount(cell, mass - upper, CELLS)
    task[1:] += np.bincount(cell, upper, CELLS)
    task[[0, -1]] += in_house[[0, -1]]
    return reduce(np.convolve, [task] * tasks)


def _spending_shares(subtasks: int, dispersion: float, tilt: float) -> tuple[Floats, Floats]:
    """Step 2: each subtask's share of a task (subtasks, draws), and each draw's weight."""
    log_index, uniform = _draws(subtasks)
    if tilt:
        # Selection weights a draw by S^tilt, which has no variance. Making one subtask lucky leaves bounded weights.
        lucky, draw = (uniform[-1] * subtasks).astype(np.intp), np.arange(uniform.shape[1])
        log_index = log_index.copy()
        log_index[lucky, draw] = np.log(gammaincinv(1 - dispersion * tilt, uniform[lucky, draw]).clip(1e-300))
    spending = np.exp(-dispersion * (log_index - log_index.min(axis=0)))
    spending /= spending.sum(axis=0)
    weight = 1 / np.sum(spending**tilt, axis=0) if tilt else np.ones(spending.shape[1])
    return spending, weight / weight.sum()


@cache
def _draws(subtasks: int) -> tuple[Floats, Floats]:
    """ln x for unit exponentials x (subtasks, draws), and the uniforms behind them, with one spare row."""
    log2_draws = max(LOG2_SUBTASK_DRAWS - (subtasks - 1).bit_length(), LOG2_FEWEST_TASKS)
    uniform = qmc.Sobol(subtasks + 1, rng=0).random_base2(log2_draws).T.clip(2.0**-31).copy()
    return np.log(-np.log1p(-uniform[:-1])), uniform

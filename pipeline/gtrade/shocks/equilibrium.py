"""Find the equilibrium after a shock, by iterating on the aggregates."""

import time
from dataclasses import dataclass, replace

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.fixed_point import anderson
from gtrade.shocks.economy import Economy
from gtrade.shocks.home import HomeProducers
from gtrade.shocks.shock import Shock
from gtrade.shocks.sweep import Aggregates, Sweep, sweep

TOLERANCE = 1e-10
MAX_SWEEPS = 200
SMALLEST_STRIDE = 1 / 32
"""Of the shock, when it has to be reached in stages."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solution of B.5 to B.15."""

    economy: Economy
    shock: Shock
    state: Sweep
    firms: HomeProducers
    sweeps: int
    residual: float
    """The largest gap in a log price, a labour market, or a sector's sales relative to its base."""
    seconds: float

    @property
    def walras_gap(self) -> float:
        """A spare equation: world profits must equal what households spend beyond their wages."""
        state = self.state
        profits = (1 - self.economy.elasticities.cost_share) * state.sales.sum()
        return float(profits / (state.final.sum() - state.labor_supply.sum()) - 1)


def solve(
    economy: Economy,
    shock: Shock,
    *,
    start: Aggregates | None = None,
    tolerance: float = TOLERANCE,
    max_sweeps: int = MAX_SWEEPS,
) -> Equilibrium:
    """The equilibrium, from no change or from `start`. A shock too large for one attempt is reached in stages."""
    started, firms = time.perf_counter(), HomeProducers(economy)
    guess, reached, stride = start or Aggregates.unchanged(economy), 0.0, 1.0
    while True:
        part = min(reached + stride, 1.0)
        try:
            found = _attempt(economy, shock * part, guess, firms, tolerance, max_sweeps)
        except ConvergenceError as error:
            stride /= 2
            if stride < SMALLEST_STRIDE or shock.is_none:
                beyond = f" beyond {reached:.0%} of the shock" if reached else ""
                raise ConvergenceError(
                    f"No equilibrium was found{beyond}: {error}. Spending beyond wages is fixed in nominal terms, "
                    "so some shocks have none. Try a smaller shock, or elasticities nearer the defaults."
                ) from None
            continue
        if part == 1:
            return replace(found, seconds=time.perf_counter() - started)
        guess, reached = found.state.implied, part


def warm_up(economy: Economy) -> None:
    """Compile or load the kernels and derive the base shares, so that a solve's `seconds` are its own."""
    sweep(economy, Shock.none(economy), Aggregates.unchanged(economy), HomeProducers(economy))


def _attempt(
    economy: Economy, shock: Shock, guess: Aggregates, firms: HomeProducers, tolerance: float, max_sweeps: int
) -> Equilibrium:
    n, j = economy.output.shape
    scale = np.where(economy.output > 0, economy.output, 1)
    state: Sweep

    def pack(aggregates: Aggregates) -> Floats:
        return np.concatenate([aggregates.wage, aggregates.cost.ravel(), (aggregates.output / scale).ravel()])

    def gaps(x: Floats) -> Floats:
        nonlocal state
        cost, output = x[n:].reshape(2, n, j)
        state = sweep(economy, shock, Aggregates(x[:n], cost, scale * output), firms)
        return pack(state.implied) - x

    # Labour supply takes up part of any excess demand, so wages move by less than it.
    damping = np.r_[np.full(n, 1 / (1 + economy.elasticities.frisch)), np.ones(2 * n * j)]
    with np.errstate(all="ignore"):
        found = anderson(gaps, pack(guess), tolerance=tolerance, max_evaluations=max_sweeps, damping=damping)
    if (broke := state.final.sum(axis=(0, 1)) <= 0).any():
        raise ConvergenceError(
            f"final spending turns negative in {', '.join(np.array(economy.table.countries)[broke])}"
        )
    return Equilibrium(economy, shock, state, firms, firms.sweeps, found.residual, 0.0)

"""Find the equilibrium after a shock, by iterating on the aggregates."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.fixed_point import anderson
from gtrade.shocks.economy import Economy
from gtrade.shocks.home import HomeProducers
from gtrade.shocks.iteration import Aggregates, Iteration, iterate
from gtrade.shocks.markups import CournotProducers
from gtrade.shocks.profits import pay_out, profits
from gtrade.shocks.shock import Shock

TOLERANCE = 1e-10
MAX_SWEEPS = 200
SMALLEST_STRIDE = 1 / 32
"""Of the shock, when it has to be reached in stages."""

NewtonStep = Callable[[Floats], Floats]
"""From the gaps that a sweep leaves to the move that would close them, both as packed `Aggregates`."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A solution of B.5 to B.15."""

    economy: Economy
    shock: Shock
    state: Iteration
    firms: HomeProducers
    sweeps: int
    residual: float
    """The largest gap in a log price, a labour market, or a sector's sales relative to its base."""
    seconds: float

    @property
    def paid_price(self) -> Floats:
        """Log price indices as a statistician sees them, without changes in taste. (origin, sector, destination)"""
        return self.state.price + self.shock.taste

    @property
    def walras_gap(self) -> float:
        """A spare equation: world profits must equal what households spend beyond their wages."""
        state = self.state
        return float(profits(self.economy, state).sum() / (state.final.sum() - state.labor_supply.sum()) - 1)


def solve(
    economy: Economy,
    shock: Shock,
    *,
    start: Aggregates | None = None,
    newton: NewtonStep | None = None,
    tolerance: float = TOLERANCE,
    max_sweeps: int = MAX_SWEEPS,
) -> Equilibrium:
    """The equilibrium, from no change or from `start`. A shock too large for one attempt is reached in stages."""
    started, firms = time.perf_counter(), _home_producers(economy)
    guess, reached, stride = start or Aggregates.unchanged(economy), 0.0, 1.0
    while True:
        part = min(reached + stride, 1.0)
        try:
            found = _attempt(economy, shock * part, guess, firms, newton, tolerance, max_sweeps)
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
    iterate(economy, Shock.none(economy), Aggregates.unchanged(economy), _home_producers(economy))


def _home_producers(economy: Economy) -> HomeProducers:
    return CournotProducers(economy) if economy.markups == "flexible" else HomeProducers(economy)


def _attempt(
    economy: Economy,
    shock: Shock,
    guess: Aggregates,
    firms: HomeProducers,
    newton: NewtonStep | None,
    tolerance: float,
    max_sweeps: int,
) -> Equilibrium:
    state: Iteration
    if shock.firms:
        firms.apply_shock(shock.firms)

    def gaps(x: Floats) -> Floats:
        nonlocal state
        state = iterate(economy, shock, Aggregates.unpacked(economy, x), firms)
        implied = pay_out(economy, state) if economy.profits == "changing" else state.implied
        gap = implied.packed(economy) - x
        return newton(gap) if newton and np.abs(gap).max() > tolerance else gap

    first = guess.packed(economy)
    damping = np.ones(len(first))
    if newton is None:
        # Labour supply takes up part of any excess demand, so wages move by less than it.
        damping[: len(guess.wage)] /= 1 + economy.elasticities.frisch
    with np.errstate(all="ignore"):
        found = anderson(gaps, first, tolerance=tolerance, max_evaluations=max_sweeps, damping=damping)
    if (broke := state.final.sum(axis=(0, 1)) <= 0).any():
        raise ConvergenceError(
            f"final spending turns negative in {', '.join(np.array(economy.table.countries)[broke])}"
        )
    return Equilibrium(economy, shock, state, firms, firms.sweeps, found.residual, 0.0)

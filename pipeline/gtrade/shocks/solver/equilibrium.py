"""Find the equilibrium after a shock, by iterating on the aggregates."""

import time
from dataclasses import replace

import numpy as np

from gtrade.checks import warn
from gtrade.errors import ConvergenceError
from gtrade.shocks.base.economy import LONG_RUN, Economy
from gtrade.shocks.base.shock import Shock
from gtrade.shocks.blocks.unknowns import Aggregates
from gtrade.shocks.solver.embargo import with_home_sources
from gtrade.shocks.solver.quotas import enforce
from gtrade.shocks.solver.rebasing import rebased
from gtrade.shocks.solver.solution import Equilibrium as Equilibrium
from gtrade.shocks.solver.stages import in_stages
from gtrade.shocks.solver.sweeps import NewtonStep, Sweeps, plain_step

TOLERANCE = 1e-10
MAX_SWEEPS = 200


def solve(
    economy: Economy,
    shock: Shock,
    *,
    start: Aggregates | None = None,
    newton: NewtonStep | None = None,
    tolerance: float = TOLERANCE,
    max_sweeps: int = MAX_SWEEPS,
    near: Equilibrium | None = None,
) -> Equilibrium:
    """Find the equilibrium after a shock. One too large for a single attempt is reached in stages.

    Under an embargo, the result's `economy` may differ from the one given: see `with_fallback`.

    Args:
        economy: From `calibrate`.
        shock: From `named_shock` or `scenario_shock`.
        start: A guess, such as another equilibrium's `state.implied`. By default, no change.
        newton: A step that closes gaps, such as `Derivatives.newton_step`.
        tolerance: The largest gap allowed.
        max_sweeps: For each attempt.
        near: An equilibrium of the same base under a like shock or horizon, which speeds up this solve.

    Returns:
        Prices and flows, which `measure` turns into a `Response`.

    Raises:
        ConvergenceError: No equilibrium was found.
    """
    shock.check_fits(economy)
    economy, reliant = with_fallback(economy, shock)
    if reliant:
        warn(
            "embargo-fallback",
            f"Some firms would lose every source of an input, so they first buy {economy.closure.embargo_fallback:.2%}"
            " of it at home. Their losses rest on that share",
            "See how far the answer moves with embargo_fallback",
        )
    started = time.perf_counter()

    def taxed(shock: Shock, earlier: Equilibrium | None, tolerance: float) -> Equilibrium:
        like = earlier or near
        guess = like.state.implied if like and (earlier or not start) else start
        slopes = like.slopes if like and like.economy is economy else None
        try:
            return Sweeps(economy, shock).converge(guess, newton, tolerance, max_sweeps, slopes)
        except ConvergenceError as error:
            return in_stages(economy, shock, tolerance, max_sweeps, error)

    found = enforce(economy, shock, taxed, tolerance) if shock.quotas else taxed(shock, None, tolerance)
    return replace(found, seconds=time.perf_counter() - started, reliant_firms=reliant)


def unshocked(economy: Economy) -> Equilibrium:
    """The base as an equilibrium, from one sweep. The economy must be calibrated."""
    sweeps = Sweeps(economy, Shock.none(economy))
    return sweeps.equilibrium(float(np.abs(sweeps.gaps(Aggregates.unchanged(economy).packed(economy))).max()))


def with_fallback(economy: Economy, shock: Shock) -> tuple[Economy, int]:
    """The base in equilibrium once every buyer keeps a source under the shock's embargo, and how many firms moved."""
    moved, firms = with_home_sources(economy, shock)
    if moved is economy:
        return economy, 0
    moved = moved.at(LONG_RUN)
    return rebased(solve(moved, Shock.none(moved))).at(economy.horizon), firms


def warm_up(economy: Economy) -> None:
    """Compile or load the kernels and derive the base shares, so that a solve's `seconds` are its own."""
    unshocked(economy)
    plain_step(economy)

"""Solve x = f(x) by Anderson acceleration, kept inside the domain of f."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.history import MEMORY as MEMORY
from gtrade.numerics.history import RIDGE as RIDGE
from gtrade.numerics.history import History as History
from gtrade.numerics.history import length

log = logging.getLogger(__name__)

SETBACK = 10.0
"""A step is taken back if it multiplies the best residual so far by more than this."""
ROUGH_ACCURACY = 1e-3
"""The share of a gap that a rough map may leave. It is seldom closer than that to the true one."""


@dataclass(frozen=True)
class FixedPoint:
    x: Floats
    """The last point at which the map was evaluated."""
    evaluations: int
    residual: float
    """The largest entry of |f(x) − x|."""
    gaps: Floats | float = 0.0
    """f(x) − x."""


def anderson(
    gaps: Callable[[Floats], Floats],
    start: Floats,
    *,
    tolerance: float,
    max_evaluations: int,
    damping: Floats | float | Callable[[Floats], Floats] = 1.0,
    history: History | None = None,
    first_gaps: Floats | None = None,
) -> FixedPoint:
    """The point where `gaps`, which is f(x) − x, vanishes. Outside its domain it returns NaN.

    A plain step is `damping` times the gap, or that function of it. Each move combines the recent steps so that they
    cancel. A `history` brings steps from a map with the same slopes, and `first_gaps` saves evaluating the start.
    """
    plain = damping if callable(damping) else partial(np.multiply, damping)
    x, gap = start, gaps(start) if first_gaps is None else first_gaps
    if (residual := float(np.abs(gap).max())) <= tolerance:
        return FixedPoint(x, 1, residual, gap)
    kept, history, step = history is not None, history or History(len(start)), plain(gap)
    evaluations, best = 1, length(step)
    while True:
        move = history.move(step)
        while True:
            if evaluations >= max_evaluations or not math.isfinite(residual):
                raise ConvergenceError(f"the residual was still {residual:.1e} after {evaluations} sweeps")
            gap, evaluations = gaps(tried := x + move), evaluations + 1
            if (left := float(np.abs(gap).max())) <= tolerance and not kept:
                return FixedPoint(tried, evaluations, left, gap)
            size = length(trial := plain(gap))
            if size <= SETBACK * best or (math.isfinite(size) and not history.count):
                break
            # What was learnt does not hold this far away: forget it, and take a plain step, or else a shorter one.
            log.debug("step %d taken back", evaluations)
            move = step if history.count else move / 2
            history.count = 0
        history.add(move + (change := trial - step), change)
        x, step, residual, best = tried, trial, left, size if history.count == 1 else min(best, size)
        if residual <= tolerance:
            return FixedPoint(x, evaluations, residual, gap)


def guided(
    gaps: Callable[[Floats], Floats],
    rough: Callable[[Floats], Floats],
    start: Floats,
    *,
    tolerance: float,
    max_evaluations: int,
    damping: Callable[[Floats], Floats],
    history: History | None = None,
    warm: bool = False,
) -> tuple[Floats, Floats | None]:
    """A start for `anderson` on `gaps`, and its gaps if they were the last evaluated. `rough` is a cheap likeness.

    This is defect correction: solve the rough map, evaluate the true one there, add what they differ by to the first,
    and repeat while that pays. The rough map's slopes never change, so each solve of it builds on all before,
    and on any `history`. A `warm` start is nearer the true solution than the rough map's own is.
    """
    steps = history or History(len(start))
    defects = History(len(start), steps.problems)
    x, best, defect = start, np.inf, np.zeros(len(start))
    move: Floats | None = None
    missing: Floats | None = None
    if warm:
        if not (best := np.abs(gap := gaps(start)).max()) > tolerance:
            return start, gap
        defect = gap - rough(start)
    else:
        gap = rough(start)
    while True:
        try:
            trial = anderson(
                lambda x: rough(x) + defect, x, tolerance=max(ROUGH_ACCURACY * np.abs(gap).max(), tolerance / 2),
                max_evaluations=max_evaluations, damping=damping, history=steps, first_gaps=gap,
            )  # fmt: skip
        except ConvergenceError:
            return x, None
        gap = gaps(trial.x)
        if not (residual := np.abs(gap).max()) < best:
            return x, None
        if residual <= tolerance or residual > best / 2:
            return trial.x, gap
        # The defect is a fixed point too, and is accelerated in the same way.
        before, missing = missing, gap - trial.gaps
        if move is not None and before is not None:
            defects.add(move + missing - before, missing - before)
        move = defects.move(missing)
        defect[:] += move
        x, gap, best = trial.x, trial.gaps + move, residual

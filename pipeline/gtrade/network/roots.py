"""Clear a market by bracketing. The paper's own update of the wage can oscillate outward."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.optimize import brentq

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, ratio

State = TypeVar("State")

FIRST_STEP = 3.0
OVERSHOOT = 1.05
REACH = 80.0
"""How far from the start to look. Unknowns are logarithms."""
JUMP_PRECISION = 0.2
"""A jump is placed well enough once a narrower bracket could close only this share of the gap."""
NUDGE, MAX_STALLS = 0.02, 3
NEAR = 0.3
"""Parameters farther apart than this, in a unit cube, say nothing about each other's roots."""


def clear(
    market: Callable[[float], tuple[float, State]],
    what: str,
    *,
    start: float = 0.0,
    slope: float,
    tolerance: float,
    first_step: float = FIRST_STEP,
    jumps: bool = False,
) -> State:
    """The state at which `market`, which gives a gap and a state, has the smallest gap.

    `slope` is a rough guess of the gap's derivative. The search ends when the gap or the bracket is within
    `tolerance`: where choices are discrete the gap may jump over zero, so callers report what is left of it.
    With `jumps`, a gap far steeper than `slope` is taken for such a jump, and not followed down to `tolerance`.
    """
    gaps: dict[float, float] = {}
    closest: list[tuple[float, State]] = []

    def gap_at(point: float) -> float:
        if point not in gaps:
            gap, state = market(point)
            if math.isfinite(gap) and (not closest or abs(gap) < closest[0][0]):
                closest[:] = [(abs(gap), state)]
            width = min((abs(point - other) for other in gaps if gaps[other] * gap < 0), default=math.inf)
            cornered = jumps and width < math.inf and width * abs(slope) <= JUMP_PRECISION * closest[0][0]
            gaps[point] = 0.0 if abs(gap) <= tolerance or cornered else gap
        return gaps[point]

    if gap_at(start) != 0:
        step = max(-first_step, min(first_step, -gap_at(start) / slope))
        ends = _bracket(gap_at, start, step) or _bracket(gap_at, start, -step)
        if ends is None:
            raise ConvergenceError(f"No {what}. Try a smaller shock, or other parameters.")
        # brentq ties its function into a reference cycle, which would keep this market's large arrays alive.
        brentq(lambda point, gap: gap(point), *ends, args=(gap_at,), xtol=tolerance, disp=False)
    return closest[0][1]


def approach(markets: Callable[[Floats], tuple[Floats, State]], start: Floats, tolerance: float) -> tuple[float, State]:
    """Move several markets at once by Broyden's method, for as long as that helps. Returns the best gap and state.

    It takes far fewer trials than nested brackets, but may stall where a gap jumps.
    """
    point, (gaps, state) = start, markets(start)
    closest, stalls = (float(np.abs(gaps).max()), state), 0
    if not closest[0] > tolerance:
        return closest
    slopes = np.column_stack([markets(start + shift)[0] - gaps for shift in NUDGE * np.eye(len(start))]) / NUDGE
    while closest[0] > tolerance and stalls < MAX_STALLS and np.isfinite(slopes).all():
        step = -np.linalg.lstsq(slopes, gaps)[0].clip(-1, 1)
        before, point = gaps, point + step
        gaps, state = markets(point)
        slopes += np.outer(gaps - before - slopes @ step, ratio(step, step @ step))
        largest = float(np.abs(gaps).max())
        stalls += not largest < 0.7 * closest[0]
        closest = (largest, state) if largest < closest[0] else closest
    return closest


class Trail:
    """The roots of a market at earlier parameters, from which to guess the next one."""

    def __init__(self, parameters: int) -> None:
        self.known: list[tuple[Floats, float]] = []
        self.slopes = np.zeros(parameters)

    def guess(self, point: Floats) -> float | None:
        """The nearest known root, moved along the slopes."""
        return self._extrapolate(point)[1]

    def add(self, point: Floats, root: float) -> None:
        """Keep a root, and correct the slopes by Broyden's rule so that they would have foretold it."""
        step, guess = self._extrapolate(point)
        if guess is not None and step.any():
            self.slopes += (root - guess) * step / (step @ step)
        self.known.append((point, root))

    def _extrapolate(self, point: Floats) -> tuple[Floats, float | None]:
        for near, root in sorted(self.known, key=lambda known: np.linalg.norm(point - known[0]))[:1]:
            if np.linalg.norm(point - near) < NEAR:
                return point - near, root + float(self.slopes @ (point - near))
        return point, None


def _bracket(gap_at: Callable[[float], float], start: float, step: float) -> tuple[float, float] | None:
    """Walk one way, a little past where the secant points, until the gap changes sign."""
    near = start
    while abs(near - start) < REACH and math.isfinite(gap_at(near)) and math.isfinite(gap_at(near + step)):
        far = near + step
        if gap_at(near) * gap_at(far) <= 0:
            return near, far
        closed = abs(gap_at(near)) - abs(gap_at(far))
        growth = OVERSHOOT * abs(gap_at(far)) / closed if closed > 0 else 2.0
        near, step = far, math.copysign(max(abs(step) * min(growth, 4.0), 1e-9), step)
    return None

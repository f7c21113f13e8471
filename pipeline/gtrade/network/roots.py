"""Clear one market by bracketing. The paper's own update of the wage can oscillate outward."""

import math
from collections.abc import Callable
from typing import TypeVar

from scipy.optimize import brentq

from gtrade.errors import ConvergenceError

State = TypeVar("State")

FIRST_STEP = 3.0
OVERSHOOT = 1.05
REACH = 80.0
"""How far from the start to look. Unknowns are logarithms."""


def clear(
    market: Callable[[float], tuple[float, State]], what: str, *, start: float = 0.0, slope: float, tolerance: float
) -> State:
    """The state at which `market`, which gives a gap and a state, has the smallest gap.

    `slope` is a rough guess of the gap's derivative. The search ends when the gap or the bracket is within
    `tolerance`: where choices are discrete the gap may jump over zero, so callers report what is left of it.
    """
    gaps: dict[float, float] = {}
    closest: list[tuple[float, State]] = []

    def gap_at(point: float) -> float:
        if point not in gaps:
            gap, state = market(point)
            gaps[point] = 0.0 if abs(gap) <= tolerance else gap
            if math.isfinite(gap) and (not closest or abs(gap) < closest[0][0]):
                closest[:] = [(abs(gap), state)]
        return gaps[point]

    if gap_at(start) != 0:
        step = max(-FIRST_STEP, min(FIRST_STEP, -gap_at(start) / slope))
        ends = _bracket(gap_at, start, step) or _bracket(gap_at, start, -step)
        if ends is None:
            raise ConvergenceError(f"No {what}. Try a smaller shock, or other parameters.")
        # brentq ties its function into a reference cycle, which would keep this market's large arrays alive.
        brentq(lambda point, gap: gap(point), *ends, args=(gap_at,), xtol=tolerance, disp=False)
    return closest[0][1]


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

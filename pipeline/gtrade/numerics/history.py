"""The memory of Anderson acceleration: recent steps, and the combination of them that best cancels a new one."""

import math
from copy import deepcopy

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import ANY_ORDER, inlined, loop

MEMORY = 40
RIDGE = 1e-13


class History:
    """The latest changes in the plain step and in where it lands, scaled so that the first have unit length."""

    def __init__(self, size: int) -> None:
        self.images, self.steps = np.empty((2, MEMORY, size))
        self.gram, self._system = np.empty((2, MEMORY, MEMORY + 1))
        self.count = 0

    def copy(self) -> "History":
        return deepcopy(self)

    def add(self, image: Floats, step: Floats) -> None:
        self.count += _remember(image, step, self.count, self.images, self.steps, self.gram)

    def move(self, step: Floats) -> Floats:
        _cancel(step, min(self.count, MEMORY), self.images, self.steps, self.gram, self._system, move := step.copy())
        return move


@inlined(fastmath=ANY_ORDER)
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for at in range(len(a)):
        total += a[at] * b[at]
    return total


@loop()
def _remember(image: Floats, step: Floats, count: int, images: Floats, steps: Floats, gram: Floats) -> bool:
    """Unless the step is nothing, store both in place of the oldest, and its products with the others in `gram`."""
    length, slot = math.sqrt(_dot(step, step)), count % len(steps)
    if not length:
        return False
    for at in range(len(step)):
        images[slot, at], steps[slot, at] = image[at] / length, step[at] / length
    for other in range(min(count + 1, len(steps))):
        gram[slot, other] = gram[other, slot] = _dot(steps[other], steps[slot])
    gram[slot, slot] += RIDGE
    return True


@loop(fastmath={"contract"})
def _cancel(step: Floats, held: int, images: Floats, steps: Floats, gram: Floats, system: Floats, move: Floats) -> None:
    """Find the mix of `steps` that is nearest to `step`, and take that mix of `images` off the `move`.

    The normal equations are positive definite, so elimination needs no pivoting. A library's call costs more than this.
    """
    for row in range(held):
        for column in range(held):
            system[row, column] = gram[row, column]
        system[row, held] = _dot(steps[row], step)
        for above in range(row):
            factor = system[row, above] / system[above, above]
            for column in range(above + 1, held + 1):
                system[row, column] -= factor * system[above, column]
    for row in range(held - 1, -1, -1):
        weight = system[row, held] / system[row, row]
        for above in range(row):
            system[above, held] -= weight * system[above, row]
        for at in range(len(move)):
            move[at] -= weight * images[row, at]

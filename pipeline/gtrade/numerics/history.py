"""The memory of Anderson acceleration: recent steps, and the combination of them that best cancels a new one."""

import math
from copy import deepcopy

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import ANY_ORDER, inlined, loop

MEMORY = 40
RIDGE = 1e-13


class History:
    """The latest changes in the plain step and in where it lands, scaled so that the first have unit length.

    A vector may hold several `problems` of one size, one after the other. Each then gets its own combination.
    """

    def __init__(self, size: int, problems: int = 1) -> None:
        self.problems, self.count = problems, 0
        self._images, self._steps = np.empty((2, problems, MEMORY, size // problems))
        self._gram, self._system = np.empty((problems, MEMORY, MEMORY)), np.empty((MEMORY, MEMORY + 1))

    def copy(self) -> "History":
        return deepcopy(self)

    def add(self, image: Floats, step: Floats) -> None:
        if length(step):
            changes = (part.reshape(self.problems, -1) for part in (image, step))
            for own in zip(*changes, self._images, self._steps, self._gram, strict=True):
                _remember(self.count, *own)
            self.count += 1

    def move(self, step: Floats) -> Floats:
        move, held = step.copy(), min(self.count, MEMORY)
        for own in zip(move.reshape(self.problems, -1), self._images, self._steps, self._gram, strict=True):
            _cancel(held, self._system, *own)
        return move


@inlined(fastmath=ANY_ORDER)
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for at in range(len(a)):
        total += a[at] * b[at]
    return total


@loop()
def length(x: Floats) -> float:
    """NumPy's norm would wake the threads of its linear algebra, which then compete with ours."""
    return math.sqrt(_dot(x, x))


@loop()
def _remember(count: int, image: Floats, step: Floats, images: Floats, steps: Floats, gram: Floats) -> None:
    """Store both in place of the oldest, and the step's products with the others in `gram`."""
    size, slot = length(step), count % len(steps)
    scale = 1 / size if size else 0.0
    for at in range(len(step)):
        images[slot, at], steps[slot, at] = scale * image[at], scale * step[at]
    for other in range(min(count + 1, len(steps))):
        gram[slot, other] = gram[other, slot] = _dot(steps[other], steps[slot])
    gram[slot, slot] += RIDGE


@loop(fastmath={"contract"})
def _cancel(held: int, system: Floats, move: Floats, images: Floats, steps: Floats, gram: Floats) -> None:
    """Find the mix of `steps` that is nearest to the `move`, and take that mix of `images` off it.

    The normal equations are positive definite, so elimination needs no pivoting. A library's call costs more than this.
    """
    for row in range(held):
        for column in range(held):
            system[row, column] = gram[row, column]
        system[row, held] = _dot(steps[row], move)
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

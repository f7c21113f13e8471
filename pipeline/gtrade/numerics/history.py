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
            _remember(self.count, image, step, self._images, self._steps, self._gram)
            self.count += 1

    def move(self, step: Floats) -> Floats:
        _cancel(min(self.count, MEMORY), move := step.copy(), self._images, self._steps, self._gram, self._system)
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
    (problems, memory, size), slot = steps.shape, count % steps.shape[1]
    for p in range(problems):
        own_image, own_step, products = image[p * size : (p + 1) * size], step[p * size : (p + 1) * size], gram[p]
        norm, stored_image, stored_step = length(own_step), images[p, slot], steps[p, slot]
        scale = 1 / norm if norm else 0.0
        for at in range(size):
            stored_image[at], stored_step[at] = scale * own_image[at], scale * own_step[at]
        for other in range(count + 1 if count < memory else memory):
            products[slot, other] = products[other, slot] = _dot(steps[p, other], stored_step)
        products[slot, slot] += RIDGE


@loop(fastmath={"contract"})
def _cancel(held: int, moves: Floats, images: Floats, steps: Floats, gram: Floats, system: Floats) -> None:
    """Find the mix of `steps` that is nearest to each problem's move, and take that mix of `images` off it.

    The normal equations are positive definite, so elimination needs no pivoting. A library's call costs more than this.
    """
    problems, _, size = steps.shape
    for p in range(problems):
        move = moves[p * size : (p + 1) * size]
        for row in range(held):
            for column in range(held):
                system[row, column] = gram[p, row, column]
            system[row, held] = _dot(steps[p, row], move)
            for above in range(row):
                factor = system[row, above] / system[above, above]
                for column in range(above + 1, held + 1):
                    system[row, column] -= factor * system[above, column]
        for row in range(held - 1, -1, -1):
            weight, image = system[row, held] / system[row, row], images[p, row]
            for above in range(row):
                system[above, held] -= weight * system[above, row]
            for at in range(size):
                move[at] -= weight * image[at]

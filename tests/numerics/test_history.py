"""Anderson's combination of steps is the least-squares one."""

import numpy as np
import pytest

from gtrade.numerics.history import MEMORY, History


@pytest.mark.parametrize("added", [0, 1, 7, MEMORY + 5])
@pytest.mark.parametrize("problems", [1, 3])
def test_each_problem_gets_the_least_squares_mix_of_its_latest_steps(added, problems):
    rng, history = np.random.default_rng(added), History(problems * 90, problems)
    (images, steps), new = rng.normal(size=(2, added, problems, 90)), rng.normal(size=(problems, 90))
    steps *= 10 ** rng.uniform(-9, 0, (added, problems, 1))
    images *= np.linalg.norm(steps, axis=2, keepdims=True)
    if problems > 1:
        steps[:2, 1] = images[:2, 1] = 0  # A problem that is already solved takes no step.
    for image, step in zip(images, steps, strict=True):
        history.add(image.ravel(), step.ravel())
    history.add(np.ones(new.size), np.zeros(new.size))
    assert history.count == added
    for problem, move in enumerate(history.copy().move(new.ravel()).reshape(problems, -1)):
        size = np.linalg.norm(steps[-MEMORY:, problem], axis=1).clip(min=1e-30)
        mix = np.linalg.lstsq(steps[-MEMORY:, problem].T / size, new[problem])[0] / size
        assert move == pytest.approx(new[problem] - mix @ images[-MEMORY:, problem], rel=1e-8, abs=1e-9)

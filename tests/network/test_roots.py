import gc
import weakref

import numpy as np
import pytest

from gtrade.network.roots import Trail, approach, clear


def test_clearing_a_market_frees_its_arrays_without_the_garbage_collector():
    """An estimation clears hundreds of markets, each holding hundreds of megabytes."""

    def cleared():
        held = np.array([2.0])
        found = clear(lambda x: (held[0] - np.exp(x), x), "root", slope=-1, tolerance=1e-12)
        return found, weakref.ref(held)

    gc.disable()
    try:
        root, array = cleared()
        assert array() is None
    finally:
        gc.enable()
    assert root == pytest.approx(np.log(2))


def test_a_jump_is_placed_in_fewer_trials_and_leaves_nearly_the_least_gap():
    def tried(jumps):
        trials = []

        def market(x):
            trials.append(x - 1 + (0.1 if x > 1 else -0.2))
            return trials[-1], trials[-1]

        return clear(market, "root", slope=1, tolerance=1e-9, jumps=jumps), len(trials)

    (least, many), (near, few) = tried(False), tried(True)
    assert least == pytest.approx(0.1)
    assert 0.1 <= near < 0.125
    assert few < many / 3


def test_markets_move_together_and_stop_at_a_jump():
    def smooth(x):
        return np.array([np.exp(x[0]) - 1.2 - x[1], x[0] + x[1] - np.log(1.2)]), x

    gap, found = approach(smooth, np.zeros(2), 1e-12)
    assert gap <= 1e-12
    assert found == pytest.approx([np.log(1.2), 0], abs=1e-10)
    assert approach(lambda x: (x + np.copysign(1, x), x), np.ones(2), 1e-12)[0] >= 1


def test_a_trail_learns_a_linear_root_and_guesses_nothing_far_away():
    trail, slopes = Trail(3), np.array([2.0, -1.0, 0.5])
    for point in np.vstack([np.zeros(3), 0.01 * np.eye(3)]):
        trail.add(point, 1 + slopes @ point)
    assert trail.guess(np.full(3, 0.1)) == pytest.approx(1.15)
    assert trail.guess(np.ones(3)) is None

import gc
import weakref

import numpy as np
import pytest

from gtrade.network.roots import clear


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

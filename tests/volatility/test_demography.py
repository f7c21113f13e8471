import numpy as np
import pytest

from gtrade.synthetic.demography import Demography, draw_demography, exit_rates


def test_a_place_taken_again_holds_a_new_firm():
    lives = Demography(np.array([[1, 1, 0], [0, 1, 1], [1, 1, 0], [1, 0, 1]], dtype=bool))
    assert lives.firm.tolist() == [[1, 2, 0], [0, 2, 3], [4, 2, 0], [4, 0, 5]]


def test_entry_balances_exit_and_large_firms_last():
    rng = np.random.default_rng(0)
    size = rng.lognormal(0, 1.5, 50_000)
    rate = exit_rates(size, 0.08)
    active = draw_demography(rate, 10, rng).active
    exits = active[:-1] & ~active[1:]
    assert rate.mean() == pytest.approx(0.08, rel=0.01)
    assert exits.sum() == pytest.approx((active[:-1] * rate).sum(), rel=0.02)
    assert active.sum(axis=1) == pytest.approx(active.sum() / 10, rel=0.01)
    assert exits[:, size > 10].mean() < exits[:, size < 1].mean() / 2

"""A batch of productivity shocks only says where to start: it never changes what the solver finds."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from pytest import approx

from gtrade import InputError, shocks
from gtrade.shocks.calibration.variants import homogeneous, shared_technology
from gtrade.shocks.kernels.batches import BATCH
from gtrade.shocks.solver import batches
from tests.shocks.economies import GENERAL, TAXED, WORLD, random_world, with_local_firms


def calibrated(**settings):
    return shocks.calibrate(WORLD, with_local_firms(0), **settings)


def random_shocks(economy, count=batches.FEWEST, size=0.05):
    drawn = np.random.default_rng(0).normal(0, size, (count, *economy.output.shape))
    return [replace(shocks.Shock.none(economy), productivity=productivity) for productivity in drawn]


def sweeps_of(economy, each):
    """Those of each shock, once its equilibrium is seen to be that of a solve of its own."""
    together = list(shocks.Derivatives(economy).solve_each(each))
    for shock, found in zip(each, together, strict=True):
        assert found.shock is shock and found.residual <= 1e-10
        assert found.firms.sales == approx(shocks.solve(economy, shock).firms.sales, rel=1e-8)
    return [found.sweeps for found in together]


ECONOMIES = {
    "standard": calibrated,
    "paper": lambda: calibrated(preset="paper"),
    "changing profits": lambda: calibrated(profits="changing"),
    "deficits that follow the world": lambda: calibrated(profits="changing", deficits="world_share"),
    "traded services, without markups": lambda: calibrated(services="traded", markups="none", frisch=0),
    "imports known only in total": lambda: shared_technology(calibrated()),
    "equal firms": lambda: homogeneous(calibrated()),
}


@pytest.mark.parametrize("name", ECONOMIES)
def test_one_sweep_confirms_each_shock(name):
    economy = ECONOMIES[name]()
    assert sweeps_of(economy, random_shocks(economy)) == [1] * batches.FEWEST


def test_several_batches_give_the_same_digits_on_any_number_of_threads():
    economy, threads = calibrated(), numba.get_num_threads()
    each = random_shocks(economy, BATCH + 3)
    assert sweeps_of(economy, each) == [1] * len(each)
    many = [found.firms.sales.tolist() for found in shocks.Derivatives(economy).solve_each(each)]
    numba.set_num_threads(1)
    try:
        assert [found.firms.sales.tolist() for found in shocks.Derivatives(economy).solve_each(each)] == many
    finally:
        numba.set_num_threads(threads)


@pytest.mark.parametrize("settings", [{"elasticities": GENERAL}, {"sigma": 1}, TAXED, {"sigma_inputs": 3}, None])
def test_newtons_method_takes_over_where_the_model_or_a_shock_has_more(settings):
    economy = calibrated(**settings or {})
    each = random_shocks(economy) + ([] if settings else [shocks.named_shock(economy, "world-demand")])
    assert not batches.suit_batches(economy, each)
    assert min(sweeps_of(economy, each)) > 1


def test_the_solver_goes_on_where_a_batch_finds_nothing(monkeypatch):
    economy = calibrated()
    monkeypatch.setattr(batches, "MAX_STEPS", 2)
    assert min(sweeps_of(economy, random_shocks(economy))) > 5


def test_no_shocks_give_no_equilibria_and_another_economys_are_refused():
    derivatives = shocks.Derivatives(calibrated())
    assert list(derivatives.solve_each([])) == []
    with pytest.raises(InputError, match="other countries or sectors"):
        list(derivatives.solve_each(random_shocks(shocks.calibrate(random_world(0, n_sectors=3)))))

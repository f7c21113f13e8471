"""Results that rest on less than they seem to."""

import numpy as np
import pytest

from gtrade.advantage import measure_firms
from gtrade.checks import GtradeWarning, collecting
from gtrade.papers.advantage.rules import advantage_dynamics
from gtrade.papers.advantage.steps import dynamics, estimation, simulate
from gtrade.settings.root import load_settings
from gtrade.shipped import shipped
from tests.advantage.reference import small_model
from tests.papers.advantage.built import made


def test_moments_that_small_sectors_do_not_define():
    sales = np.random.default_rng(0).pareto(1, 120) + 1
    sectors = measure_firms(np.arange(120) % 25, sales, sales * np.linspace(0.1, 0.6, 120), np.ones(25))
    with pytest.warns(GtradeWarning, match="moments-left-out.*pareto_mean, pareto_sd"):
        estimation.targets_from_firms(made({"support": None}, sectors=sectors.frame()), samples=20, seed=0)


def test_sectors_without_a_trade_elasticity():
    with collecting() as notices:
        simulate.experiments(small_model(fixed_cost=0.03), draws=2, cut=0.1, seed=0)
    assert "elasticities-left-out" in [notice.code for notice in notices]


def test_own_data_with_french_dynamics():
    own = {"advantage.moments": shipped("data_synthetic/examples/advantage/moments.csv")}
    for changes, borrowed in (({}, False), (own, True), (own | {"advantage.dynamics.long_run": 0.7}, False)):
        assert advantage_dynamics(load_settings(changes=changes)).arguments["borrowed"] == borrowed
    with pytest.warns(GtradeWarning, match="french-dynamics"):
        dynamics.calibrate(small_model(fixed_cost=2e-4), 0.01, 0.78, 0.1, draws=1, seed=0, borrowed=True)

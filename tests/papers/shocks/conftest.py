"""Every exhibit of the paper on a small world, and the same economy through the Python functions."""

from functools import cache

import pytest

import gtrade
from gtrade import shocks
from gtrade.papers.shocks.rules import rules
from gtrade.shipped import shipped
from tests.conftest import build

WORLD = shipped("data_synthetic/examples/world.csv")
SMALL = {"world.file": WORLD, "synthetic.firms": 600, "shocks.panel.synthetic_firms": 300}
STEPS = ["ingest_world", "synthetic_firms", "ingest_tfp", "ingest_gdp", "ingest_trade_panel", "country_shocks"]


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    names = [rule.name for rule in rules.exhibits if rule.name != "counterfactual"]
    return build(tmp_path_factory.mktemp("shocks"), [*names, *STEPS, "world_shocks"], SMALL)


@pytest.fixture(scope="session")
def records(built):
    return {name: built["synthetic_firms"].read(name) for name in ("firms", "exports", "imports")}


@pytest.fixture(scope="session")
def calibrated(records):
    """From conventions to an economy, under the preset `paper` unless they name another."""
    world = gtrade.read_world(WORLD)
    firms = gtrade.read_firms(records, world)

    @cache
    def economy(with_firms=True, **conventions):
        return shocks.calibrate(world, firms if with_firms else None, **{"preset": "paper"} | conventions)

    return economy

"""Caliendo and Parro's model of sectors only says where to start: it never changes what the solver finds."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gtrade import shocks
from gtrade.shocks.blocks.unknowns import Aggregates
from gtrade.shocks.kernels.tables import factorise
from gtrade.shocks.solver import sector_model, sweeps
from gtrade.shocks.solver.rebasing import rebased
from gtrade.world.national import NationalAccounts
from tests.shocks.economies import HOME, random_firms, random_tariffs, random_world

THETA = [4.0, 0.5, 30.0, 2.0]
ENTRIES = [
    {"kind": "tariff", "destination": "USA", "both_ways": True, "add": 0.2},
    {"kind": "trade_cost", "origin": "DEU", "size": 0.1},
    {"kind": "productivity", "country": "FRA", "size": -0.05},
]


def national_world(seed):
    """With a market that buys nothing, and a sector that sells nothing."""
    world = random_world(seed)
    flows, final = world.intermediate.copy(), world.final.copy()
    flows[:, 0, 0] = final[:, 0, 0] = flows[3, 1] = final[3, 1] = flows[:, :, 3, 1] = 0
    national = NationalAccounts(flows.sum(axis=3) + final, flows.sum(axis=0))
    intermediate, final = national.split()
    return replace(world, intermediate=intermediate, final=final, national=national)


def calibrated(seed, firms=False, **settings):
    world = national_world(seed)
    firms = random_firms(world, seed) if firms else None
    return shocks.calibrate(world, firms, preset="policy", theta=THETA, tariffs=random_tariffs(world, seed), **settings)


def both_ways(economy, entries=ENTRIES):
    """A solve, once it is seen to match one that starts from the base."""
    shock = shocks.scenario_shock(economy, shocks.read_scenario({"shocks": entries}))
    found, plain = (shocks.solve(economy, shock, start=start) for start in (None, Aggregates.unchanged(economy)))
    assert plain.sweeps > 5
    assert found.state.implied.packed(economy) == approx(plain.state.implied.packed(economy), abs=1e-8)
    return found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("deficits", ["zero", "fixed", "world_share"])
def test_one_sweep_confirms_it(seed, deficits):
    found = both_ways(calibrated(seed, deficits=deficits))
    assert found.sweeps == 1 and found.residual <= 1e-10


@pytest.mark.parametrize(
    ("settings", "entries"),
    [
        ({"firms": True}, ENTRIES),
        ({"frisch": 0.5}, ENTRIES),
        ({"eta": 0.5}, ENTRIES),
        ({}, [{"kind": "export_tax", "origin": "USA", "add": 0.1}]),
    ],
)
def test_it_is_not_tried_where_the_model_has_more(monkeypatch, settings, entries):
    economy = calibrated(0, **settings)
    monkeypatch.delattr(sweeps, "sector_equilibrium")
    assert both_ways(economy, entries).sweeps > 1


def test_the_solver_goes_on_where_that_model_is_wrong_or_finds_nothing(monkeypatch):
    # Home's households then buy from other origins than its sectors do.
    assert both_ways(calibrated(0, final_imports="domestic")).sweeps > 1
    economy = calibrated(0)
    monkeypatch.setattr(sector_model, "MAX_STEPS", 2)
    assert both_ways(economy).sweeps > 5


@pytest.mark.parametrize("firms", [False, True])
def test_a_new_base_is_handed_the_factors_that_its_table_has(firms):
    economy = rebased(both_ways(calibrated(0, firms)))
    handed, found, abroad = economy.input_factors, factorise(economy.table.intermediate), np.arange(4) != HOME
    assert handed.exact[abroad].all() and found.exact[abroad].all()
    assert handed.sold == approx(found.sold, rel=1e-13)
    assert handed.mix[:, abroad] == approx(found.mix[:, abroad], rel=1e-13)
    assert shocks.solve(replace(economy), shocks.Shock.none(economy)).state.implied.wage == approx(0, abs=1e-9)

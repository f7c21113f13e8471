"""Trade policy: NAFTA against the usual nested iteration, a tariff war in both horizons, and optimal tariffs.

    python -m benchmarks.policy DATA

DATA holds policy/cp2015, its tariffs and elasticities, and wiod/wiot_2005.RData.
"""

import json
import os
import sys
import tempfile
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.shocks import FIRMS, calibrated, solved
from benchmarks.timing import best_time, best_times, measure_command, report
from gtrade import read_world, shocks
from gtrade.numerics.arrays import Floats, ratio
from gtrade.settings.conventions import Conventions
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.calibration.fit import calibration, uncalibrated
from gtrade.shocks.calibration.wedge import rebased
from gtrade.shocks.results.path import path_to, split
from gtrade.synthetic.firms import synthetic_firms
from gtrade.tariffs.elasticities import read_elasticities
from gtrade.tariffs.read import read_tariffs
from gtrade.world.harmonise import harmonise_world

TOLERANCE = 1e-8
DAMPINGS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0)
NAFTA = ["CAN", "MEX", "USA"]
WAR = {"shocks": [{"kind": "tariff", "destination": "USA", "both_ways": True, "add": 0.25}]}


class Nested:
    """Caliendo and Parro's algorithm without deficits: given wages, iterate on prices, and then find spending.

    As usual, spending solves a linear system. `iterating`, it too is iterated on, which at this size is much faster.
    Inner loops start from their last solution. Arrays are (destination, sector, origin).
    """

    def __init__(self, data: Economy, iterating: bool) -> None:
        self._spend = self._iterated if iterating else self._solved
        self.theta, self.labor, self.wages = data.sigma[:, None] - 1, data.world.labor_share, data.wage_bill
        self.inputs = data.input_share.reshape(len(self.wages), *self.labor.shape, -1).sum(axis=1)
        self.inputs *= 1 - self.labor[:, None]
        self.spending, self.final = data.paid.sum(axis=0).T, data.consumption_share.T
        self.share, self.tariff = ratio(data.paid, data.paid.sum(axis=0)).T.copy(), data.world.tariff.T.copy()

    def solve(self, tariff: Floats, damping: float, start: Floats, deadline: float) -> Floats | None:
        """The gross change in wages, or None if it is not found in time."""
        weight = self.share * ((1 + tariff) / (1 + self.tariff)) ** -self.theta
        wage, price, spending, theta = start, np.zeros(self.labor.shape), self.spending, self.theta[:, 0]
        while time.perf_counter() < deadline:
            gap = 1.0
            while gap > TOLERANCE:
                cost = self.labor * np.log(wage)[:, None] + (price[:, None] @ self.inputs)[:, 0]
                appeal = np.exp(-theta * cost).T
                total = np.einsum("njm,jm->nj", weight, appeal)
                new = -np.log(total) / theta
                gap, price = np.abs(new - price).max(), new
            received = weight * appeal / (total[..., None] * (1 + tariff))
            spending = self._spend(received, wage * self.wages, spending)
            output = np.einsum("njm,nj->mj", received, spending)
            excess = (self.labor * output).sum(axis=1) / (wage * self.wages) - 1
            if not np.abs(excess).max() > TOLERANCE:
                return wage if np.isfinite(excess).all() else None
            wage = wage * (1 + damping * excess)
            wage *= self.wages.sum() / (wage @ self.wages)
        return None

    def _iterated(self, received: Floats, wages: Floats, spending: Floats) -> Floats:
        duty, by_sector, gap = 1 - received.sum(axis=2), np.ascontiguousarray(received.transpose(1, 0, 2)), 1.0
        while gap > TOLERANCE:
            output, income = (spending.T[:, None] @ by_sector)[:, 0].T, wages + (duty * spending).sum(axis=1)
            new = (self.inputs @ output[..., None])[..., 0] + self.final * income[:, None]
            gap, spending = (np.abs(new - spending).max(axis=1) / self.wages).max(), new
        return spending

    def _solved(self, received: Floats, wages: Floats, spending: Floats) -> Floats:
        own = np.arange(len(wages))
        demand = self.inputs[:, :, None] * received.transpose(2, 0, 1)[:, None]
        demand[own, :, own] += self.final[..., None] * (1 - received.sum(axis=2))[:, None]
        system = np.eye(spending.size) - demand.reshape(spending.size, -1)
        return np.linalg.solve(system, (self.final * wages[:, None]).ravel()).reshape(spending.shape)


def nafta(folder: Path) -> Economy:
    world = read_world(folder / "cp2015")
    tariffs, theta = read_tariffs(folder / "cp2015_tariffs_1993.csv", world), folder / "cp2015_elasticities.csv"
    conventions = Conventions.of("policy", deficits="zero")
    data, _ = uncalibrated(world, None, conventions, home="MEX", tariffs=tariffs, theta=read_elasticities(theta, world))
    entry = {"kind": "tariff", "schedule": folder / "cp2015_tariffs_2005.csv", "origin": NAFTA, "destination": NAFTA}
    shock = shocks.scenario_shock(data, shocks.read_scenario({"shocks": [entry]}))

    def ours() -> shocks.Equilibrium:
        fresh = replace(data)
        return shocks.solve(
            rebased(shocks.solve(fresh, shocks.Shock.none(fresh), tolerance=TOLERANCE)), shock, tolerance=TOLERANCE
        )

    found = ours()

    def nested(method: Nested, damping: float, limit: float) -> float:
        started, tariff = time.perf_counter(), found.state.markets.tariff.T.copy()
        with np.errstate(all="ignore"):
            base = method.solve(method.tariff, damping, np.ones(len(data.output)), started + limit)
            if base is None or (new := method.solve(tariff, damping, base, started + limit)) is None:
                return np.inf
        np.testing.assert_allclose(np.log(new / base), found.state.implied.wage, atol=1e-6)
        return time.perf_counter() - started

    # Both take the same steps in wages, so the cheaper one finds the best damping.
    iterating, solving = Nested(data, iterating=True), Nested(data, iterating=False)
    damping = min(DAMPINGS, key=lambda damping: nested(iterating, damping, 2))
    seconds, tuned = best_times(ours, lambda: nested(iterating, damping, np.inf), rounds=25)
    # This one comes last: it leaves the threads of linear algebra spinning, which would slow whatever ran next.
    usual = best_time(lambda: nested(solving, damping, np.inf))
    report("NAFTA's base and counterfactual to 1e-8", seconds, "s")
    report(f"The usual nested iteration, at its best damping of {damping:g}", usual, "s")
    report("  over ours", usual / seconds, "x", at_least=30)
    report("  the same with spending iterated on, over ours", tuned / seconds, "x", at_least=3)
    return found.economy


def optimal(economy: Economy, name: str) -> None:
    shock = shocks.scenario_shock(economy, shocks.read_scenario(WAR))
    shocks.tariff_gradient(economy, "USA")
    one, games = best_time(lambda: shocks.solve(economy, shock), 3), []
    seconds = best_time(lambda: games.append(shocks.optimal_tariffs(economy, "USA", "both")), 1)
    what = f"{name}: {len(games[0].rates):,} optimal US rates, in {games[0].steps} steps"
    report(what, seconds / one, "solves", at_most=200)


def horizons(economy: Economy, war: shocks.Shock) -> None:
    """Each short-run solve has an economy of its own, so that it pays for whatever the solver prepares."""

    def short() -> shocks.Equilibrium:
        return shocks.solve(shocks.at_horizon(economy, "short"), war)

    short()
    long_run, short_run = best_times(lambda: shocks.solve(economy, war), short)
    report("A short-run solve, in long-run ones", short_run / long_run, "x", at_most=3)
    shipped = shocks.scenario_shock(economy, shocks.read_scenario("us-tariff-retaliation"))
    for name, shock in {"10 points": shipped, "25 points": war}.items():
        path(economy, shock, name)


def path(economy: Economy, shock: shocks.Shock, name: str) -> None:
    end = shocks.solve(economy, shock)
    one, along = best_times(lambda: shocks.solve(economy, shock), lambda: path_to(replace(end)))
    report(f"The path behind chained GDP and the split, for a war of {name}", along / one, "solves", at_most=3)
    report("  the largest remainder of welfare", np.abs(split(end)["remainder"]).max(), "points", at_most=2e-6)


def tariff_war(file: Path) -> None:
    plain = calibrated(str(file))
    tfp = shocks.named_shock(plain, "world-tfp")
    world = harmonise_world(read_world(file), final_imports="direct", sectors="all", services="traded")
    economy = calibration(world, synthetic_firms(world, FIRMS), Conventions.of("policy", deficits="zero")).economy
    war = shocks.counterfactual(economy, WAR).equilibrium.shock
    seconds = best_times(lambda: solved(plain, tfp), lambda: solved(economy, war))
    report("A tariff war with firms: its solve", seconds[1], "s")
    report("  in plain solves", seconds[1] / seconds[0], "x", at_most=5)
    horizons(economy, war)
    with tempfile.TemporaryDirectory() as out:
        (scenario := Path(out, "war.yaml")).write_text(json.dumps(WAR), encoding="utf-8")
        run = [sys.executable, "-m", "gtrade_cli", "run", "counterfactual", "--world", str(file)]
        for horizon in ("short", "long"):
            took, peak = measure_command(
                [*run, "--shock", str(scenario), "--horizon", horizon, "--out", f"{out}/{horizon}"]
            )
            report(f"The command for the {horizon} run, from an empty folder", took, "s")
            report("  peak memory of all its processes", peak, "GB", at_most=2)
    optimal(economy, "WIOD with firms")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    root = Path(sys.argv[1] if len(sys.argv) > 1 else os.environ["GTRADE_TEST_DATA"])
    optimal(nafta(root / "policy"), "Caliendo and Parro")
    tariff_war(root / "wiod" / "wiot_2005.RData")

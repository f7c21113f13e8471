"""The main job: one solve against the textbook method, a sweep against reading its arrays, and the command.
Then the extensions, each against plain solves.

    python -m benchmarks.shocks [WORLD_TABLE]

The textbook method holds a dense matrix of 4.4 GB.
"""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numba
import numpy as np

from benchmarks.timing import best_time, best_times, measure_command, report
from gtrade import read_world, shocks
from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import kernel, prange
from gtrade.settings.conventions import Conventions
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.blocks.iteration import iterate
from gtrade.shocks.blocks.markets import Markets
from gtrade.shocks.calibration.fit import calibration
from gtrade.shocks.calibration.wedge import rebased, remove_wedge
from gtrade.synthetic.firms import synthetic_firms
from gtrade.synthetic.world import synthetic_world
from gtrade.world.harmonise import harmonise_world
from tests.shocks.reference import densify, solve_dense

FIRMS = 417_657
DAMPINGS = (0.8, 0.85, 0.9, 0.95, 1.0)


def calibrated(world_file: str | None, count: int = FIRMS, preset: str = "standard") -> Economy:
    conventions = Conventions.of(preset)
    table = read_world(world_file) if world_file else synthetic_world()
    world = harmonise_world(table, final_imports=conventions.final_imports)
    return calibration(world, synthetic_firms(world, count), conventions).economy


@kernel(parallel=True)
def _read(words: np.ndarray) -> int:
    total = 0
    for index in prange(len(words)):
        total += words[index]
    return total


def best_damping(few_firms: Economy) -> float:
    """The textbook method's, found where an iteration is cheap."""
    dense, shock, needed = densify(few_firms), shocks.named_shock(few_firms, "world-tfp"), {}
    gross = np.exp(shock.productivity), np.ones(shock.taste.shape)
    for damping in DAMPINGS:
        with contextlib.suppress(AssertionError), np.errstate(all="ignore"):
            needed[damping] = solve_dense(dense, few_firms.elasticities, *gross, damping, max_iterations=130)[2]
    return min(needed, key=needed.__getitem__)


def solved(economy: Economy, shock: shocks.Shock) -> Floats:
    """A solve that ends in every firm's sales. Those are filled in only when they are asked for."""
    return shocks.solve(economy, shock).firms.sales


def solver(economy: Economy, damping: float) -> float:
    shock = shocks.named_shock(economy, "world-tfp")
    found = shocks.solve(economy, shock)
    seconds = best_time(lambda: solved(economy, shock), 9)
    report("Solve to 1e-10", seconds, "s")
    report("Sweeps over the firms", found.sweeps, at_most=10)
    threads = numba.get_num_threads()
    numba.set_num_threads(1)
    alone = shocks.solve(economy, shock)
    numba.set_num_threads(threads)
    report(
        f"Firms whose sales differ on 1 and {threads} threads",
        np.sum(alone.firms.sales != found.firms.sales),
        at_most=0,
    )

    firms, work = economy.producers, found.firms
    arrays = [firms.labor_share, firms.home_share, firms.domestic_share, economy.input_baskets.share]
    arrays += [economy.final_baskets.share]
    arrays += [part for links in (firms.exports, firms.imports) for part in (links.start, links.market, links.share)]
    arrays += [work.cost, work.appeal, work.input_term, work.sales]
    words = np.ones(sum(array.nbytes for array in arrays) // 8, dtype=np.int64)
    _read(words)
    markets, guess = Markets(economy, shock), found.state.implied
    sweep = partial(iterate, economy, shock, guess, work, markets)
    actions = sweep, lambda: (sweep(), work.sales), partial(_read, words)
    one_sweep, filled, read = np.min([[best_time(action, 20) for action in actions] for _ in range(5)], axis=0)
    report("One sweep", 1000 * one_sweep, "ms")
    report(f"  over one streaming read of the model's {words.nbytes / 1e6:.0f} MB", one_sweep / read, "x", at_most=4)
    report("  with every firm's results filled in, as after a solve's last sweep", filled / read, "x")

    dense, plain = densify(economy), []
    gross = np.exp(shock.productivity), np.ones(shock.taste.shape)
    textbook = best_time(lambda: plain.extend(solve_dense(dense, economy.elasticities, *gross, damping)), 1)
    np.testing.assert_allclose(found.firms.sales, plain[1], rtol=1e-7)
    report(f"Textbook method, {plain[2]} iterations at its best damping of {damping:g}", textbook, "s")
    report("  over ours", textbook / seconds, "x", at_least=200)
    return seconds


def paper_costs(economy: Economy, paper: Economy) -> None:
    """Each job under the paper's closure, over the same under the standard one."""

    def jobs(base: Economy) -> dict[str, Callable[[], object]]:
        flexible, shock = (
            rebased(remove_wedge(replace(base, markups="flexible"))),
            shocks.named_shock(base, "world-tfp"),
        )
        each = [shocks.named_shock(base, f"tfp:{name}") for name in base.table.countries[::8]]
        return {
            "a solve": partial(solved, base, shock),
            "flexible markups": partial(solved, flexible, shock),
            "influence": lambda: shocks.Derivatives(base).influence(),
            "elasticities to countries": lambda: shocks.Derivatives(base).exposure(),
            "country shocks": lambda: list(shocks.Derivatives(base).solve_each(each)),
        }

    for (name, usual), under_paper in zip(jobs(economy).items(), jobs(paper).values(), strict=True):
        seconds = best_times(usual, under_paper, rounds=7)
        report(f"The preset paper over standard: {name}", seconds[1] / seconds[0], "x", at_most=1.3)


def extensions(economy: Economy) -> None:
    shock = shocks.named_shock(economy, "world-tfp")
    flexible = rebased(remove_wedge(replace(economy, markups="flexible")))
    solved(flexible, shock)
    shocks.Derivatives(economy).influence()
    seconds = best_time(lambda: solved(economy, shock), 9)
    influence = best_time(lambda: shocks.Derivatives(economy).influence())
    report("All firms' influences, Jacobian included", influence / seconds, "solves", at_most=3)
    markups = best_time(lambda: solved(flexible, shock))
    report("Flexible markups over constant ones", markups / seconds, "x", at_most=4)

    abroad = [name for place, name in enumerate(economy.table.countries) if place != economy.home]
    each = [shocks.named_shock(economy, f"tfp:{name}") for name in abroad]
    sampled = each[::8]
    cold, together = best_times(
        lambda: [solved(economy, one).sum() for one in sampled],
        lambda: [found.firms.sales.sum() for found in shocks.Derivatives(economy).solve_each(each)],
    )
    report(f"{len(each)} country shocks together", together, "s")
    report("  in solves of one", together / cold * len(sampled), "solves", at_most=20)
    exposure = best_time(lambda: shocks.Derivatives(economy).exposure(), 1)
    report("Every firm's elasticity to every country", exposure / seconds, "solves")


def command(world_file: str | None) -> None:
    world = ["--world", world_file] if world_file else []
    with tempfile.TemporaryDirectory() as out:
        run = [sys.executable, "-m", "gtrade_cli", "run", "counterfactual", *world, "--out", out]
        seconds, peak = measure_command(run)
        report("The command, from an empty folder", seconds, "s")
        report("  peak memory of all its processes", peak, "GB", at_most=1.5)
        # Timed without watching its memory, which takes a good part of a core.
        second = best_time(lambda: subprocess.run([*run, "--shock", "tfp:DEU"], capture_output=True, check=True), 1)
        report("A second shock, start-up included", second, "s", at_most=5)
        tenfold = measure_command([*run, "--set", f"synthetic.firms={10 * FIRMS}"])
        report("Ten times the firms: the command's time", tenfold[0] / seconds, "x", at_most=12)
        report("  its memory", tenfold[1] / peak, "x", at_most=12)


if __name__ == "__main__":
    file = sys.argv[1] if len(sys.argv) > 1 else None
    base = calibrated(file)
    base_seconds = solver(base, best_damping(calibrated(file, 5_000)))
    extensions(base)
    paper_costs(base, calibrated(file, preset="paper"))
    command(file)
    large = calibrated(file, 10 * FIRMS)
    large_seconds = best_time(lambda: solved(large, shocks.named_shock(large, "world-tfp")))
    report("  one solve's time", large_seconds / base_seconds, "x", at_most=12)

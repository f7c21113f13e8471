"""The whole command, in one-job Snakemake runs: `python -m benchmarks.command [WORLD_FILE]`.

Times count every process from start to exit. Each figure is the best of a few rounds, in which the commands take turns.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.timing import measure_command, report

ROUNDS = 3
SCENARIOS = ("us-tariff", "us-tariff-retaliation", "china-decoupling")


def spent(command: Sequence[str]) -> tuple[float, float]:
    """Seconds on the clock, and of CPU. Windows does not report the CPU time of other processes."""
    started, before = time.perf_counter(), os.times()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - started, sum(os.times()[2:4]) - sum(before[2:4])


def best(rounds: Sequence[Sequence[tuple[float, float]]]) -> list[list[float]]:
    """Each command's shortest times."""
    return [[*map(min, *own)] for own in zip(*rounds, strict=True)]


def one_job_run(folder: Path) -> list[str]:
    """The command that is the unit of time."""
    (folder / "Snakefile").write_text('rule one:\n    output: "done"\n    shell: "echo > done"\n', encoding="utf-8")
    return [sys.executable, "-m", "snakemake", "-s", str(folder / "Snakefile"), "-d", str(folder), "-c1", "-F"]


def measure(folder: Path, world: list[str]) -> None:
    snakemake = one_job_run(folder)
    out, kernels = folder / "results", folder / "kernels"

    def gtrade(rule: str, *shocks: str) -> list[str]:
        options = [word for shock in shocks for word in ("--shock", shock)]
        return [sys.executable, "-m", "gtrade_cli", "run", rule, *options, *world, "--out", str(out)]

    def anew(command: list[str]) -> list[str]:
        """The command, once all results after the calibration are forgotten."""
        for path in out.glob("*/"):
            if path.name not in kept:
                shutil.rmtree(path)
        return command

    def show(what: str, times: Sequence[float], goal: float | None) -> None:
        report(what, times[0] / unit[0], "runs", at_most=goal)
        report("  by CPU time", times[1] / (unit[1] or float("nan")), "runs")

    first, shock, tariff = (gtrade("counterfactual", name) for name in ("world-tfp", "tfp:DEU", SCENARIOS[1]))
    spent([*first, "--dry-run"])
    os.environ["NUMBA_CACHE_DIR"] = str(kernels)

    def without(*folders: Path) -> tuple[float, float]:
        for gone in filter(Path.exists, folders):
            shutil.rmtree(gone)
        return spent(first)

    compiling, compiled = best([[without(out, kernels), without(out)] for _ in range(ROUNDS)])
    spent(gtrade("counterfactual", SCENARIOS[0]))
    kept = {path.name for path in out.iterdir()} - {"counterfactual", "pages", "latest"}

    actions: list[Callable[[], list[str]]] = [
        lambda: snakemake,
        lambda: anew(tariff),
        lambda: anew(shock),
        lambda: shock,
    ]
    rounds = [[spent(action()) for action in actions] for _ in range(ROUNDS)]
    unit, second_tariff, second_shock, rerun = best(rounds)
    report("A one-job Snakemake run", unit[0], "s")
    report("  its CPU time", unit[1], "s")
    show("The first run, from an empty folder", compiled, None)
    show("What compiling adds to it", [cold - warm for cold, warm in zip(compiling, compiled, strict=True)], 3)
    show("A rerun with nothing to do", rerun, 0.25)
    # Watching memory takes a good part of a core, so those runs are not the timed ones.
    show("A second shock, with its page", second_shock, 1)
    report("  peak memory of all its processes", measure_command(anew(shock))[1], "GB")
    show("A second tariff scenario, with its page", second_tariff, 1.5)
    report("  peak memory of all its processes", measure_command(anew(tariff))[1], "GB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), ["--world", sys.argv[1]] if sys.argv[1:] else [])

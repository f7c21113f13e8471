"""Speed of the advantage model at the paper's 468 sectors: python -m benchmarks.advantage"""

import sys
import tempfile
import time

import numpy as np

from benchmarks.advantage_reference import plain_objective
from benchmarks.timing import best_time, measure_command, report
from gtrade.advantage.economy import Economy
from gtrade.advantage.equilibrium import solve
from gtrade.advantage.estimation import moment_function
from gtrade.advantage.model import Model
from gtrade.advantage.moments import table_2_moments
from gtrade.advantage.simulation import measure
from gtrade.settings.advantage import Markups


def objective_seconds(markups: Markups) -> float:
    """One evaluation from fixed draws, with nothing carried over from the one before. One core."""
    drawn = Economy.drawn(Model.printed(markups))

    def objective() -> None:
        table_2_moments(measure(solve(Economy(drawn.model, drawn.sectors, drawn.firms)).markets))

    objective()
    return best_time(objective, repeats=20)


def main() -> None:
    seconds = {markups: objective_seconds(markups) for markups in ("constant", "bertrand", "cournot")}
    for markups, taken in seconds.items():
        report(f"Objective, {markups} markups", 1000 * taken, "ms")
    report("Bertrand over constant markups", seconds["bertrand"] / seconds["constant"], "times", at_most=2)

    model = Model.printed("constant")
    baselines = (("as in section 4.2 but with full steps", False, 100), ("also ranking firms only once", True, None))
    for name, sort_once, goal in baselines:
        objective = plain_objective(Economy.drawn(model), sort_once)
        started = time.perf_counter()
        moments = objective()
        taken = time.perf_counter() - started
        report(f"Plain NumPy, {name}", taken, "s")
        report("  over ours", taken / seconds["constant"], "times", at_least=goal)
    # The paper's pools can run out in the largest sectors, so the two need not agree exactly.
    report(
        "Largest gap between its moments and ours", np.abs(moments - moment_function(model, 0)({})).max(), at_most=0.01
    )

    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "gtrade_cli", "run", "estimate", "--model", "advantage", "--cores", "2"]
        taken, gigabytes = measure_command([*command, "--out", out])
    report("Full estimation, two cores", taken, "s", at_most=300)
    report("  peak memory", gigabytes, "GB", at_most=2)


if __name__ == "__main__":
    main()

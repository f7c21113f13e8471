"""The matching model: its objective against adaptive quadrature, and a whole estimation."""

import sys
import tempfile
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.timing import best_time, measure_command, report
from gtrade import matching
from gtrade.numerics.moments import refine
from gtrade.synthetic.trade_shares import synthetic_union
from gtrade.synthetic.transactions import synthetic_transactions
from tests.matching.reference import MODULE_1, adaptive_moments

CALLS = 50


def simulated_facts() -> matching.Facts:
    """The facts of 24 destinations at the paper's size, without the producers, whose module needs no quadrature."""
    made = synthetic_transactions()
    return matching.measure_facts(made.transactions, made.destinations, "FRA")


def compare_objectives(name: str, facts: matching.Facts) -> None:
    """Time one evaluation at the estimate. Ours includes module 2; the reference computes module 1 alone."""
    estimand = matching.Estimand.of(facts)
    problem = estimand.problem()
    values = problem.values(refine(problem, "diagonal", np.full(len(problem.parameters), 0.5), 200).position)
    integrals, weights = estimand.moments["statistic"].isin(MODULE_1).to_numpy(), 1 / np.diag(problem.covariance)

    exact = adaptive_moments(estimand, 1e-13)(values)
    error = np.abs(problem.model(values)[integrals] - exact).max()
    # The reference gets the shortest range and then the loosest tolerance that come within twice our error.
    for lowest, tolerance in product(range(-8, -27, -2), 10.0 ** -np.arange(1, 12, 2)):
        reference = adaptive_moments(estimand, tolerance, lowest)
        if (reference_error := np.abs(reference(values) - exact).max()) <= 2 * error:
            break

    ours = best_time(lambda: [weights @ (problem.model(values) - problem.data) ** 2 for _ in range(CALLS)], 7) / CALLS
    adaptive = best_time(lambda: weights[integrals] @ (reference(values) - problem.data[integrals]) ** 2, 7)
    report(f"{name}: {len(weights)} moments, error {error:.0e}", 1e3 * ours, "ms")
    report(f"{name}: adaptive quadrature, error {reference_error:.0e}", 1e3 * adaptive, "ms")
    report(f"{name}: ratio", adaptive / ours, "times", at_least=100)


def time_estimation() -> None:
    """The whole command from an empty folder: simulating, reading and measuring the transactions too."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "gtrade_cli", "run", "estimate", "--model", "matching", "--out", out]
        seconds, gigabytes = measure_command(command)
    report("gtrade run estimate --model matching", seconds, "s", at_most=30)
    report("its peak memory", gigabytes, "GB")


def time_counterfactual() -> None:
    shares, technology = synthetic_union()[0], matching.Parameters().technology()
    seconds = best_time(lambda: matching.counterfactual(matching.calibrate(shares, technology)))
    report("Calibration and counterfactual, 25 countries", seconds, "s")


if __name__ == "__main__":
    facts = simulated_facts()
    compare_objectives("Objective of transactions", facts)
    in_a_table = ~facts.statistics["statistic"].isin(["buyers_share", "sellers_share"])
    compare_objectives("Objective of a table", replace(facts, statistics=facts.statistics[in_a_table], covariance=None))
    time_counterfactual()
    time_estimation()

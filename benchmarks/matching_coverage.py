"""How often the matching model's 95% intervals cover the truth: python -m benchmarks.matching_coverage [SCALE]

Each trial simulates transactions meeting by meeting from its own seed, and estimates every parameter. SCALE is their
size relative to the paper's. At 1 the trials take about ten minutes of processor time.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pandas as pd

from benchmarks.timing import report
from gtrade import matching
from gtrade.checks import collecting
from gtrade.estimation import estimate
from gtrade.synthetic.transactions import synthetic_transactions

TRIALS = 100
TRUTH = matching.Parameters()


def trial(scale: float, seed: int) -> pd.DataFrame:
    """Some estimates beside the truth, and whether the fit was rejected."""
    with collecting() as notices:
        made = synthetic_transactions(TRUTH, scale, seed)
        found = estimate(matching.Estimand.of(made.facts()).problem(), search_points=1, starts=1)
    truth = {name: getattr(TRUTH, name) for name in ("gamma", "beta", "sigma_tilde")}
    truth |= {"stop_at_1": TRUTH.subtask_shares[0], "lambda_DEU": made.ease["DEU"]}
    rejected = any(notice.code == "fit-rejected" for notice in notices)
    return found.parameters.loc[list(truth)].assign(truth=truth, rejected=rejected)


def main(scale: float) -> None:
    os.environ["OMP_NUM_THREADS"] = "1"  # A trial to a core.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        trials = pd.concat(pool.map(partial(trial, scale), range(TRIALS)))
    trials["gap"] = trials["estimate"] - trials["truth"]
    for name, own in trials.groupby("parameter", sort=False):
        covered = (own["gap"].abs() <= 1.96 * own["standard_error"]).sum()
        report(
            f"{name}: intervals that cover, at scale {scale:g}",
            covered,
            f"of {TRIALS}",
            at_least=90 if name == "gamma" else None,
        )
        bias, deviation, error = own["gap"].mean(), own["gap"].std(), own["standard_error"].mean()
        print(f"  bias {bias:.4f}, standard deviation {deviation:.4f}, mean standard error {error:.4f}")
    report("Fits rejected at the 1% level", trials.loc["gamma", "rejected"].sum(), f"of {TRIALS}")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 0.1)

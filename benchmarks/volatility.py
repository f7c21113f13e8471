"""The volatility decomposition on 20 million rows: against pandas, at two sizes, and as a whole command."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_time, measure_command, report
from gtrade.firms.panel import read_panel
from gtrade.synthetic.panel import synthetic_panel
from gtrade.volatility import decompose
from tests.volatility.reference import by_group_by

FIRMS = 950_000
"""Enough for 20 million rows."""


def ours(frame: pd.DataFrame) -> pd.DataFrame:
    """Cleaning, margins and standard errors too, which the reference does without."""
    return decompose(read_panel(frame)).by_year()


def compare(frame: pd.DataFrame) -> None:
    quarter = synthetic_panel(FIRMS // 4)
    ours(quarter)
    results = {}
    seconds = best_time(lambda: results.update(ours=ours(frame)), 2)
    plain_seconds = best_time(lambda: results.update(plain=by_group_by(frame)), 1)
    np.testing.assert_allclose(results["ours"][results["plain"].columns], results["plain"], rtol=1e-8)
    report(f"Decomposition of {len(frame):,} rows", seconds, "s")
    report("The same with pandas group-bys", plain_seconds, "s")
    report("ratio", plain_seconds / seconds, "times", at_least=5)
    per_row = (seconds / len(frame)) / (best_time(lambda: ours(quarter)) / len(quarter))
    report("Time per row, against a quarter of the rows", per_row, "times", at_most=1.5)


def time_command(frame: pd.DataFrame) -> None:
    with tempfile.TemporaryDirectory() as folder:
        frame.to_parquet(panel := Path(folder, "panel.parquet"))
        command = [sys.executable, "-m", "gtrade_cli", "run", "volatility", "--panel", str(panel)]
        seconds, gigabytes = measure_command([*command, "--out", str(Path(folder, "results"))])
    report("gtrade run volatility --panel panel.parquet", seconds, "s")
    report("its peak memory", gigabytes, "GB", at_most=4)


if __name__ == "__main__":
    rows = synthetic_panel(FIRMS)
    compare(rows)
    time_command(rows)

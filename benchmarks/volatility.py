"""The volatility decomposition on 20 million rows: against pandas, at two sizes, and as a whole command."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_time, measure_command, report
from gtrade.firms.panel.read import read_panel
from gtrade.synthetic.panel import synthetic_panel
from gtrade.volatility import decompose
from tests.volatility.reference import by_group_by, cleaned

FIRMS = 950_000
"""Enough for 20 million rows."""


def compare(frame: pd.DataFrame) -> None:
    """Both sides clean the same frame and decompose it. Ours adds margins, sector pairs and standard errors."""
    quarter = synthetic_panel(FIRMS // 4)
    decompose(read_panel(quarter))
    made = {}
    ours = [
        best_time(lambda: made.update(panel=read_panel(frame))),
        best_time(lambda: made.update(ours=decompose(made["panel"]).by_year())),
    ]
    plain = [
        best_time(lambda: made.update(rows=cleaned(frame)), 2),
        best_time(lambda: made.update(plain=by_group_by(made["rows"])), 2),
    ]
    np.testing.assert_allclose(made["ours"][made["plain"].columns], made["plain"], rtol=1e-8)
    for stage, seconds, plain_seconds in zip(("Cleaning", "Decomposition"), ours, plain, strict=True):
        report(f"{stage} of {len(frame):,} rows", seconds, "s")
        report(f"{stage} with pandas group-bys", plain_seconds, "s")
    report("Both together, ratio", sum(plain) / sum(ours), "times", at_least=5)
    per_row = best_time(lambda: decompose(read_panel(quarter)).by_year()) / len(quarter)
    report("Time per row, against a quarter of the rows", sum(ours) / len(frame) / per_row, "times", at_most=1.5)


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

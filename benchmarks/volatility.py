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

FIRMS = 950_000
"""Enough for 20 million rows."""


def cleaned(panel: pd.DataFrame) -> pd.DataFrame:
    """As in tests/volatility/reference.py, but tuned: one whole-number key, and copies sought only among repeats."""
    rows = panel[panel["sales"] > 0]
    unit = rows["firm_id"].astype(np.int64) * 1000 + rows["destination"].cat.codes
    rows = rows.assign(unit=unit, key=unit * 10_000 + rows["year"]).sort_values("key", kind="stable")
    repeats = rows["key"].diff().eq(0)
    if repeats.any():
        rows = rows.drop(rows[repeats | repeats.shift(-1, fill_value=False)].duplicated().loc[lambda copy: copy].index)
    sold = rows.groupby(["firm_id", "sector"], sort=False, observed=True, as_index=False)["sales"].sum()
    main = sold.sort_values("sales").drop_duplicates("firm_id", keep="last").set_index("firm_id")["sector"]
    if repeats.any():
        rows = rows.assign(sales=rows.groupby("key", sort=False)["sales"].transform("sum")).drop_duplicates("key")
    return rows.assign(sector=rows["firm_id"].map(main.cat.codes))


def by_group_by(rows: pd.DataFrame) -> pd.DataFrame:
    """Equation (8), DIRECT and LINK for each τ: group-bys on one key, and dense matrices of units by years."""
    lagged = rows["sales"].shift()
    change = rows["sales"] / lagged
    rows = rows.assign(lagged=lagged, growth=np.log(change))[rows["key"].diff().eq(1) & change.between(0.5, 2)]
    time, unit = (rows["year"] - rows["year"].min()).to_numpy(), rows["unit"].diff().ne(0).cumsum().to_numpy() - 1
    cell = pd.factorize(rows["sector"].astype(np.int64) * 1000 + rows["destination"].cat.codes)[0]
    years = int(time.max()) + 1
    shares = rows["lagged"] / np.bincount(time, rows["lagged"])[time]
    delta = rows["growth"].groupby(cell * years + time, sort=False).transform("mean")
    weight, epsilon = np.zeros((2, unit[-1] + 1, years))
    weight[unit, time], epsilon[unit, time] = shares, rows["growth"] - delta
    cell_weight = np.bincount(cell * years + time, shares, (cell.max() + 1) * years).reshape(-1, years)
    common = np.zeros_like(cell_weight)
    common[cell, time] = delta
    firm, sector, direct = weight.T @ epsilon, cell_weight.T @ common, (weight**2).T @ epsilon.var(axis=1, ddof=1)
    series = {"sigma_aggregate": firm + sector, "sigma_sector": sector, "sigma_firm": firm}
    sigmas = pd.DataFrame({name: values.std(axis=1, ddof=1) for name, values in series.items()})
    return sigmas.assign(direct=direct, link=sigmas["sigma_firm"] ** 2 - direct)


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
        report(f"{stage} in tuned pandas and NumPy", plain_seconds, "s")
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

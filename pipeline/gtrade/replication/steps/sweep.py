"""Gather the runs of a sweep."""

from dataclasses import dataclass, replace

import pandas as pd

from gtrade.errors import InputError, suggest
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact, summary_numbers

SHOWN = 4
BAND = (0.05, 0.95)


@dataclass(frozen=True)
class Run:
    labels: list[str]
    draw: int
    artefact: Artefact


def collect(rule: str, varied: list[str], runs: list[Run], show: list[str]) -> Output:
    """Every number in each run's summary, with its mean and band over draws."""
    keys = [*varied, "measure"]
    rows = [
        (*run.labels, name, run.draw, value) for run in runs for name, value in summary_numbers(run.artefact.summary)
    ]
    results = pd.DataFrame(rows, columns=[*keys, "draw", "value"]).astype({"value": float})
    measures = list(results["measure"].unique())
    if not measures:
        raise InputError(f"The rule {rule} has no numbers in its --json, so there is nothing to sweep.")
    if unknown := [name for name in show if name not in measures]:
        raise InputError(*(f"The rule {rule} has no number {name!r}. {suggest(name, measures)}" for name in unknown))

    values = results.groupby(keys, sort=False)["value"]
    low, high = (values.quantile(level) for level in BAND)
    bands = values.agg(["mean", "std"]).assign(low=low, high=high, draws=values.size()).reset_index()
    slack = ["slack"] if results.loc[results["measure"] == "slack", "value"].any() else []
    shown = pd.concat(
        [bands[bands["measure"] == name] for name in dict.fromkeys([*(show or measures[:SHOWN]), *slack])]
    )
    presets = list(dict.fromkeys(filter(None, (run.artefact.summary.get("preset") for run in runs))))
    table = _table(rule, varied, shown)
    if presets:
        table = replace(table, notes=f"{table.notes} Conventions: {'; '.join(presets)}.".strip())
    return Output(
        data={"runs": results, "bands": bands},
        units=dict.fromkeys(["value", "mean", "std", "low", "high"], f"as in the summary of {rule}"),
        summary={"runs": len(runs), "results": shown.to_dict("records"), "presets": presets},
        tables=[table],
    )


def _table(rule: str, varied: list[str], bands: pd.DataFrame) -> Table:
    """A column for each measure; with several draws, a row for each measure and its band."""
    title, draws = f"Sweep of {rule}", bands["draws"].max()
    if draws == 1 and varied:
        by_measure = {name: part.set_index(varied)["mean"] for name, part in bands.groupby("measure", sort=False)}
        return Table(title, pd.concat(by_measure, axis=1, sort=False).reset_index(), digits=-4)
    headings = {"measure": "Measure", "mean": "Mean", "std": "S.d.", "low": f"{BAND[0]:.0%}", "high": f"{BAND[1]:.0%}"}
    shown = bands.sort_index()[[*varied, *headings]].rename(columns=headings)
    return Table(title, shown, f"Over {draws} seeds. Only what is synthetic or simulated varies with the seed.", -4)

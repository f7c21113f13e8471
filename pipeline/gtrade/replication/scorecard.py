"""Set each printed number beside ours, and say how they compare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from gtrade.report.tables import Table

REPRODUCED, INCONCLUSIVE, DIFFERS, MISPRINT = "reproduced", "inconclusive", "differs", "known misprint"
CONFIDENTIAL, PUBLIC, OWN_DATA = "needs confidential data", "needs public data", "own data"
TARGET, REPEAT, NOT_COMPUTED = "target", "repeat", "not computed"
SCORED = (REPRODUCED, INCONCLUSIVE, DIFFERS)
VERDICTS = (*SCORED, MISPRINT, CONFIDENTIAL, PUBLIC, OWN_DATA, TARGET, REPEAT, NOT_COMPUTED)
FLAGGED = {"misprint": MISPRINT, "target": TARGET, "repeat": REPEAT}
CHOSEN = "chosen"
"""The flag of a number that was in view when a reading of its paper was chosen."""
STANDARD_ERRORS = 2
LEGEND = (
    f"The tolerance is half a unit of the last printed digit, plus {STANDARD_ERRORS} standard errors of the "
    "simulation. Reproduced: within it, with no synthetic input. Inconclusive: within it, but so is zero or the "
    "paper's other model. Target: an input, or a generator's aim, so agreement shows nothing. A number printed twice "
    "counts once. Your own files are scored only if scorecard.papers_data says that they are the paper's."
)


@dataclass(frozen=True)
class Evidence:
    """What one exhibit computed, and from what."""

    ours: Mapping[str, float | None]
    synthetic: Sequence[str] = ()
    confidential: bool = False
    errors: Mapping[str, float | None] = field(default_factory=dict)
    own: bool = False
    """Whether it read data that are neither the paper's public ones nor said to be the paper's."""


def score(printed: pd.DataFrame, evidence: Mapping[str, Evidence]) -> pd.DataFrame:
    """The printed values with `ours`, its `gap` and simulation `error`, the whole `tolerance`, and a `verdict`."""
    sources = [evidence[rule] for rule in printed["rule"]]
    items = list(zip(sources, printed["item"], strict=True))
    ours = pd.Series([source.ours.get(item) for source, item in items], printed.index, float)
    error = pd.Series([source.errors.get(item) for source, item in items], printed.index, float)
    scores = printed.assign(
        ours=ours,
        gap=ours / printed["printed"].where(printed["printed"] != 0) - 1,
        error=error,
        tolerance=printed["tolerance"] + STANDARD_ERRORS * error.fillna(0),
    )
    verdicts = [_verdict(row, source) for row, source in zip(scores.to_dict("records"), sources, strict=True)]
    return scores.assign(verdict=pd.array(verdicts, dtype=str))


def counts(scores: pd.DataFrame) -> pd.DataFrame:
    """How many numbers have each verdict, by paper."""
    return pd.crosstab(scores["paper"], scores["verdict"]).reindex(
        scores["paper"].unique(), columns=VERDICTS, fill_value=0
    )


def tally(scores: pd.DataFrame) -> Table:
    """`counts` and their total, without repeats or empty columns."""
    shown = counts(scores).drop(columns=REPEAT)
    shown.loc["all"] = shown.sum()
    shown = shown.loc[:, shown.any()].rename(columns=str.capitalize).rename_axis("Paper").reset_index()
    chosen = scores["verdict"][_is_chosen(scores)]
    notes = LEGEND
    if len(chosen):
        notes += (
            f" Of the numbers scored, {len(chosen)} were used to choose a reading of their paper, and so do not "
            f"test it; {(chosen == REPRODUCED).sum()} of them are among those reproduced."
        )
    return Table("Scorecard: the papers' printed numbers", shown, notes, name="tally")


def details(paper: str, scores: pd.DataFrame) -> Table:
    """One paper's numbers."""
    ours = [round(value) if abs(value) >= 1000 else value for value in scores["ours"]]
    frame = pd.DataFrame(
        {
            "Exhibit": scores["rule"].str.removeprefix(f"{paper}_").str.replace("_", " ").str.title(),
            "Item": scores["item"],
            "Printed": scores.get("text", scores["printed"]),
            "Ours": pd.Series(ours, scores.index, object),
            "Gap, %": 100 * scores["gap"],
            "Tolerance": [f"{value:.2g}" if value < 100 else f"{value:,.0f}" for value in scores["tolerance"]],
            "Verdict": scores["verdict"].mask(_is_chosen(scores), scores["verdict"] + " (used to choose the reading)"),
        }
    )
    noted = scores[scores["note"] != ""].drop_duplicates("note")
    notes = " ".join(
        f"{frame['Exhibit'][row.Index]}, {row.item}: {row.note.rstrip('.')}." for row in noted.itertuples()
    )
    return Table(f"Printed and ours: {paper}", frame, notes, {"Ours": -4, "Printed": -4, "Gap, %": 1}, name=paper)


def _is_chosen(scores: pd.DataFrame) -> pd.Series:
    return (scores["flag"] == CHOSEN) & scores["verdict"].isin(SCORED)


def _verdict(row: Mapping[str, Any], source: Evidence) -> str:
    def accepts(value: float) -> bool:
        # Decimal fractions are not exact, nor are solvers, and a gap of exactly the tolerance is within it.
        return bool(abs(value - row["printed"]) <= row["tolerance"] + 1e-8 * max(abs(row["printed"]), 1))

    if row["flag"] in FLAGGED:
        return FLAGGED[row["flag"]]
    if source.synthetic or (row["needs"] == "confidential" and not source.confidential):
        return PUBLIC if row["needs"] == "public" else CONFIDENTIAL
    if source.own:
        return OWN_DATA
    if pd.isna(row["ours"]):
        return NOT_COMPUTED
    if not accepts(row["ours"]):
        return DIFFERS
    return INCONCLUSIVE if accepts(0) or accepts(row.get("rival", 0)) else REPRODUCED

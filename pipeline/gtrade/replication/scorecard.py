"""Set each printed number beside ours, and say how they compare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from gtrade.report.tables import Table

REPRODUCED, DIFFERS, MISPRINT, TARGET = "reproduced", "differs", "known misprint", "target"
CONFIDENTIAL, PUBLIC, NOT_COMPUTED = "needs confidential data", "needs public data", "not computed"
VERDICTS = (REPRODUCED, DIFFERS, MISPRINT, CONFIDENTIAL, PUBLIC, TARGET, NOT_COMPUTED)
LEGEND = (
    "Reproduced: within tolerance, with no synthetic input. A value from synthetic data is never called reproduced. "
    "Target: a generator aims at it, or it is an input, so agreement shows nothing. "
    "Your own data are scored as if they were the paper's."
)


@dataclass(frozen=True)
class Evidence:
    """What one exhibit computed, and from what."""

    ours: Mapping[str, float | None]
    synthetic: Sequence[str] = ()
    confidential: bool = False


def score(printed: pd.DataFrame, evidence: Mapping[str, Evidence]) -> pd.DataFrame:
    """The printed values with `ours` and a `verdict`, given the evidence of each rule."""
    rows = list(printed.itertuples())
    ours = [evidence[row.rule].ours.get(row.item) for row in rows]
    verdicts = [
        _verdict(value, row.printed, row.tolerance, row.needs, row.flag, evidence[row.rule])
        for value, row in zip(ours, rows, strict=True)
    ]
    return printed.assign(ours=pd.array(ours, dtype=float), verdict=pd.array(verdicts, dtype=str))


def tally(scores: pd.DataFrame) -> Table:
    """How many numbers of each paper have each verdict."""
    counts = pd.crosstab(scores["paper"], scores["verdict"]).reindex(scores["paper"].unique())
    counts = counts[[verdict for verdict in VERDICTS if verdict in counts]].rename(columns=str.capitalize)
    counts.loc["all"] = counts.sum()
    return Table("Scorecard: the papers' printed numbers", counts.rename_axis("Paper").reset_index(), LEGEND)


def details(paper: str, scores: pd.DataFrame) -> Table:
    """One paper's numbers."""
    shown = {
        "Exhibit": scores["rule"].str.removeprefix(f"{paper}_").str.replace("_", " ").str.title(),
        "Item": scores["item"],
        "Printed": [f"{value:,g}" if abs(value) < 1e5 else f"{value:,.0f}" for value in scores["printed"]],
        "Ours": [round(value) if abs(value) >= 1000 else value for value in scores["ours"]],
        "Tolerance": [f"{value:.2g}" if value < 100 else f"{value:,.0f}" for value in scores["tolerance"]],
        "Verdict": scores["verdict"],
    }
    noted = scores[scores["note"] != ""].drop_duplicates("note")
    frame = pd.DataFrame(shown | {"Ours": pd.Series(shown["Ours"], scores.index, object)})
    notes = " ".join(
        f"{frame['Exhibit'][row.Index]}, {row.item}: {row.note.rstrip('.')}." for row in noted.itertuples()
    )
    return Table(f"Printed and ours: {paper}", frame, notes, digits=-4)


def _verdict(ours: float | None, printed: float, tolerance: float, needs: str, flag: str, source: Evidence) -> str:
    if flag:
        return {"misprint": MISPRINT, "target": TARGET}[flag]
    if source.synthetic or (needs == "confidential" and not source.confidential):
        return PUBLIC if needs == "public" else CONFIDENTIAL
    if ours is None:
        return NOT_COMPUTED
    # Decimal fractions are not exact, and a gap of exactly the tolerance is within it.
    return REPRODUCED if abs(ours - printed) <= tolerance * (1 + 1e-9) else DIFFERS

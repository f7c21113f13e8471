"""Compute the scorecard from the exhibits' artefacts."""

import math

import pandas as pd

from gtrade.papers.printed import printed_values
from gtrade.replication import scorecard
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact
from gtrade.world.table import World

WIOD_2005 = (41, 35, 8.75e7)
"""Its regions, its sectors, and the sum of its flows in millions of dollars. Other years are over 5% away."""


def score(
    exhibits: dict[str, dict[str, Artefact]],
    sources: dict[str, list[str]] | None = None,
    public: dict[str, Artefact] | None = None,
    home: str = "FRA",
) -> Output:
    """`sources` has, for each exhibit, the rules through which it reads data that the user has not vouched for.

    `public` has the artefacts of those that may hold the papers' public data.
    """
    recognised = {rule for rule, artefact in (public or {}).items() if is_the_papers(artefact, home)}
    own = {rule for rule, read in (sources or {}).items() if set(read) - recognised}
    by_paper = {
        paper: scorecard.score(
            printed_values(paper), {rule: _evidence(made, rule in own) for rule, made in rules.items()}
        )
        for paper, rules in exhibits.items()
    }
    scores = pd.concat(by_paper, names=["paper"]).reset_index("paper").reset_index(drop=True)
    counts = scorecard.counts(scores)
    total = counts.sum()
    return Output(
        data={"scorecard": scores},
        units={"gap": "ours over printed, less 1"},
        summary={"verdicts": total.to_dict(), "by_paper": counts.to_dict("index")},
        tables=[*(scorecard.details(paper, found) for paper, found in by_paper.items()), scorecard.tally(scores)],
        answer=(
            f"Of {total[list(scorecard.SCORED)].sum()} printed numbers that this run can test, "
            f"{total[scorecard.REPRODUCED]} are reproduced and {total[scorecard.DIFFERS]} differ."
        ),
    )


def is_the_papers(read: Artefact, home: str) -> bool:
    """Whether this is WIOD 2005 with France as home, or a growth series that covers most of the table's regions."""
    if "growth" in read.tables:
        return bool(read.read("growth")["filled"].mean() < 0.5)
    world, (*shape, flows) = World.from_frames(read.read), WIOD_2005
    return (
        list(world.final.shape[:2]) == shape
        and math.isclose(world.sales.sum(), flows, rel_tol=0.01)
        and world.countries[world.country_index(home)] == "FRA"
    )


def _evidence(artefact: Artefact, own: bool) -> scorecard.Evidence:
    made = artefact.manifest
    return scorecard.Evidence(made["ours"], artefact.synthetic, made["confidential"], made.get("errors", {}), own)

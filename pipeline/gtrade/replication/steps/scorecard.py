"""Compute the scorecard from the exhibits' artefacts."""

import pandas as pd

from gtrade.papers.printed import printed_values
from gtrade.replication import scorecard
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact


def score(exhibits: dict[str, dict[str, Artefact]]) -> Output:
    by_paper = {
        paper: scorecard.score(printed_values(paper), {rule: _evidence(found) for rule, found in rules.items()})
        for paper, rules in exhibits.items()
    }
    scores = pd.concat(by_paper, names=["paper"]).reset_index("paper").reset_index(drop=True)
    return Output(
        data={"scorecard": scores},
        summary={"verdicts": {verdict: int((scores["verdict"] == verdict).sum()) for verdict in scorecard.VERDICTS}},
        tables=[*(scorecard.details(paper, found) for paper, found in by_paper.items()), scorecard.tally(scores)],
    )


def _evidence(artefact: Artefact) -> scorecard.Evidence:
    return scorecard.Evidence(artefact.manifest["ours"], artefact.synthetic, artefact.manifest["confidential"])

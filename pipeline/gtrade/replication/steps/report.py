"""Gather every exhibit into the report."""

from gtrade.replication.page import Exhibit, Paper, render
from gtrade.replication.scorecard import tally
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact, is_finished


def write(papers: list[dict], scorecard: Artefact, settings: dict[str, str], changed: list[str]) -> Output:
    shown = [
        Paper(paper["name"], paper["title"], [_exhibit(**exhibit) for exhibit in paper["exhibits"]]) for paper in papers
    ]
    page = render(
        shown,
        scorecard.manifest["tables"],
        [(key, value, key in changed) for key, value in settings.items()],
        _lineage(scorecard),
    )
    return Output(
        texts={"report.html": page},
        summary=scorecard.summary | {"exhibits": sum(len(paper.exhibits) for paper in shown)},
        tables=[tally(scorecard.read("scorecard"))],
        caption="`gtrade run scorecard` lists every number.",
    )


def _exhibit(title: str, artefact: Artefact) -> Exhibit:
    figure = artefact.folder / f"{artefact.manifest['rule']}.png"
    return Exhibit(title, artefact.manifest, figure.read_bytes() if figure.exists() else None)


def _lineage(last: Artefact) -> list[dict]:
    """The manifests of an artefact and of all behind it that are still on disk."""
    manifests, pending = {}, [last]
    while pending:
        artefact = pending.pop()
        if artefact.folder not in manifests and is_finished(artefact.folder):
            manifests[artefact.folder] = artefact.manifest
            pending += map(Artefact, artefact.manifest["artefacts"].values())
    return list(manifests.values())

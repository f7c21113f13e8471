"""Gather every exhibit into the report."""

import pandas as pd

from gtrade.replication.html import lineage
from gtrade.replication.page import Exhibit, Paper, render
from gtrade.replication.score_figure import printed_against_ours
from gtrade.replication.scorecard import tally
from gtrade.report.figures import png
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact

FINDINGS = {
    "shocks": "The largest firms trade the most, so a foreign shock moves them most. Their responses, and not the "
    "average firm's, make up much of the response of French GDP.",
    "volatility": "Shocks to single firms do not average out. They matter for the volatility of French aggregate sales "
    "about as much as shocks to whole sectors and markets do.",
    "advantage": "A sector may export much because one or two of its firms are exceptional. Such firms, and not the "
    "sector's fundamentals, account for a sizeable part of the differences in export shares between sectors.",
    "network": "Few Belgian firms trade directly, but nearly all use imports through their suppliers. Who buys from "
    "whom therefore shapes how foreign prices reach firms' costs and the real wage.",
    "matching": "Firms trade through chance meetings of sellers and buyers. The difficulty of meeting, beside the cost "
    "of shipping, explains how many exporters reach a market and how many buyers each finds there.",
}
"""What each paper finds, whatever this run gives."""


def write(papers: list[dict], scorecard: Artefact, settings: dict[str, str], changed: list[str]) -> Output:
    scores = scorecard.read("scorecard")
    shown = [_paper(**paper, scores=scores[scores["paper"] == paper["name"]]) for paper in papers]
    page = render(
        shown,
        scorecard.manifest["tables"],
        [(key, value, key in changed) for key, value in settings.items()],
        lineage(scorecard),
    )
    return Output(
        texts={"report.html": page},
        summary=scorecard.summary | {"exhibits": sum(len(paper.exhibits) for paper in shown)},
        tables=[tally(scores)],
        caption="`gtrade run scorecard` lists every number.",
    )


def _paper(name: str, title: str, exhibits: list[dict], scores: pd.DataFrame) -> Paper:
    comparison = png(printed_against_ours(name, scores))
    return Paper(name, title, [_exhibit(**exhibit) for exhibit in exhibits], FINDINGS.get(name, ""), comparison)


def _exhibit(title: str, artefact: Artefact) -> Exhibit:
    figure = artefact.folder / f"{artefact.manifest['rule']}.png"
    return Exhibit(title, artefact.manifest, figure.read_bytes() if figure.exists() else None)

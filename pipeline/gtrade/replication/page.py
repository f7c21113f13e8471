"""The report: one HTML page that needs no other file."""

import platform
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from gtrade.replication.html import Manifest as Manifest
from gtrade.replication.html import data_address, fill, input_files, reads_real_firms
from gtrade.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "pyfixest", "matplotlib", "snakemake")


@dataclass(frozen=True)
class Exhibit:
    title: str
    manifest: Manifest
    png: bytes | None

    @property
    def image(self) -> str:
        return data_address(self.png or b"")


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    exhibits: Sequence[Exhibit]
    """The headline first."""
    finding: str = ""
    comparison: bytes | None = None
    """A picture of its printed numbers against ours."""

    @property
    def main_result(self) -> Manifest:
        """The first answer that is scored against the paper, and so follows its conventions; or else the headline."""
        made = [exhibit.manifest for exhibit in self.exhibits]
        return next((own for own in made if own.get("answer") and own.get("ours")), made[0])


def render(
    papers: Sequence[Paper], scorecard: Sequence[Manifest], settings: Sequence[Sequence[Any]], jobs: Sequence[Manifest]
) -> str:
    """The page. `scorecard` is a table for each paper and then their tally; `settings` are (key, value, changed)."""
    runs = Counter(job["rule"] for job in jobs)
    seconds = {rule: sum(job["seconds"] for job in jobs if job["rule"] == rule) for rule in runs}
    return fill(
        "report.html",
        papers=papers,
        scores=dict(zip([paper.name for paper in papers], scorecard, strict=False)),
        tally=scorecard[-1],
        settings=settings,
        files=input_files(jobs),
        warnings=_first_raised(jobs),
        synthetic=sorted({label for job in jobs for label in job["synthetic"]}),
        confidential=reads_real_firms(jobs),
        versions={"gtrade": __version__, "Python": platform.python_version()}
        | {name: version(name) for name in LIBRARIES},
        system=f"{platform.system()} on {platform.machine()}",
        times=[(rule, runs[rule], spent) for rule, spent in sorted(seconds.items(), key=lambda pair: -pair[1])],
        finished=max(job["created"] for job in jobs)[:10],
    )


def _first_raised(jobs: Sequence[Manifest]) -> list[Manifest]:
    """Each warning once, with the rule that raised it. Jobs come after their inputs."""
    first: dict[str, Manifest] = {}
    for job in jobs:
        for notice in job.get("warnings", []):
            first.setdefault(notice["message"], notice | {"rule": job["rule"]})
    return list(first.values())

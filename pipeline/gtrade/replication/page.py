"""The report: one HTML page that needs no other file."""

import base64
import platform
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import jinja2

from gtrade.shipped import shipped
from gtrade.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "pyfixest", "matplotlib", "snakemake")

Manifest = Mapping[str, Any]


@dataclass(frozen=True)
class Exhibit:
    title: str
    manifest: Manifest
    png: bytes | None

    @property
    def image(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.png or b'').decode()}"


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    exhibits: Sequence[Exhibit]
    """The headline first."""


def render(
    papers: Sequence[Paper], scorecard: Sequence[Manifest], settings: Sequence[Sequence[Any]], jobs: Sequence[Manifest]
) -> str:
    """The page. `scorecard` is a table for each paper and then their tally; `settings` are (key, value, changed)."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(shipped("gtrade/replication/templates/report.html").read_text(encoding="utf-8"))
    runs = Counter(job["rule"] for job in jobs)
    seconds = {rule: sum(job["seconds"] for job in jobs if job["rule"] == rule) for rule in runs}
    return template.render(
        papers=papers,
        scores=dict(zip([paper.name for paper in papers], scorecard, strict=False)),
        tally=scorecard[-1],
        settings=settings,
        files=sorted({entry.rpartition(" ")[::2] for job in jobs for entry in job["inputs"]}),
        synthetic=sorted({label for job in jobs for label in job["synthetic"]}),
        confidential=any(job["confidential"] and not job["synthetic"] for job in jobs),
        versions={"gtrade": __version__, "Python": platform.python_version()}
        | {name: version(name) for name in LIBRARIES},
        system=f"{platform.system()} on {platform.machine()}",
        times=[(rule, runs[rule], spent) for rule, spent in sorted(seconds.items(), key=lambda pair: -pair[1])],
        finished=max(job["created"] for job in jobs)[:10],
    )

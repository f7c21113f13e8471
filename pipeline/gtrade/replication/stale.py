"""What in an output folder no run would use again, and removing it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from gtrade.replication.catalogue import RULES
from gtrade.replication.results import past_runs
from gtrade.storage.artefact import MANIFEST
from gtrade.storage.atomic import discard
from gtrade.workflow.jobs import KEY_LENGTH
from gtrade.workflow.latest import PAGES

_OURS = re.compile(rf"[0-9a-f]{{{KEY_LENGTH}}}|\.draft-[0-9a-f]+")


@dataclass(frozen=True)
class Stale:
    rule: str
    folder: Path
    reason: str
    bytes: int


def stale_folders(out: Path) -> list[Stale]:
    """A run whose inputs cannot be found is not among them: they may be on a drive that is not connected."""
    reasons = {run.artefact.folder: run.state for run in past_runs(out)}
    return [
        Stale(folder.parent.name, folder, reason, sum(file.stat().st_size for file in folder.rglob("*")))
        for folder in _our_folders(out.expanduser().resolve())
        if (reason := reasons.get(folder) or _fault(folder)) not in ("current", "inputs missing")
    ]


def remove(stale: Iterable[Stale]) -> None:
    """Delete the folders, with their logs and pages. Hold the output folder's lock."""
    for entry in stale:
        discard(entry.folder)
        for notes in ("logs", PAGES):
            for path in (entry.folder.parents[1] / notes / entry.rule).glob(f"{entry.folder.name}.*"):
                path.unlink()


def _fault(folder: Path) -> str:
    return "damaged" if (folder / MANIFEST).exists() else "unfinished"


def _our_folders(out: Path) -> Iterator[Path]:
    for rule in RULES:
        yield from (path for path in sorted((out / rule).glob("*")) if _OURS.fullmatch(path.name) and path.is_dir())

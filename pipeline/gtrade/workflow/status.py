"""Say why a job's artefact is not there."""

from dataclasses import dataclass
from typing import Any, Literal

from gtrade.storage.artefact import Artefact, finished_artefacts
from gtrade.workflow.jobs import Job
from gtrade.workflow.run import Run

NAMED = 3
_KINDS = {"settings": "setting", "files": "input file", "code": "source file", "artefacts": "upstream"}


@dataclass(frozen=True)
class Status:
    rule: str
    key: str
    state: Literal["built", "stale", "missing"]
    reason: str


def statuses(run: Run) -> list[Status]:
    """Each job is built, missing, or stale: its rule was run before, but from something else."""
    rules = {job.rule for job in run.jobs.values() if not run.is_built(job)}
    earlier = {
        rule: [found for found in finished_artefacts(run.out / rule) if f"{rule}/{found.folder.name}" not in run.jobs]
        for rule in rules
    }
    return [_status(run, job, earlier.get(job.rule, [])) for job in run.jobs.values()]


def _status(run: Run, job: Job, earlier: list[Artefact]) -> Status:
    if run.is_built(job):
        return Status(job.rule, job.key, "built", "")
    if run.note(job, "error").exists():
        return Status(job.rule, job.key, "missing", f"it failed; see logs/{job.folder}.log")
    if run.note(job, "log").exists():
        return Status(job.rule, job.key, "missing", "it is running, was interrupted, or has lost files")
    if not earlier:
        return Status(job.rule, job.key, "missing", "never built")
    changes = min(
        (_changes(job, found.manifest["recipe"]) for found in earlier), key=lambda names: sum(map(len, names.values()))
    )
    reasons = [f"{_KINDS[kind]} changed: {_listed(names)}" for kind, names in changes.items() if names]
    return Status(job.rule, job.key, "stale", "; ".join(reasons))


def _changes(job: Job, before: dict[str, dict[str, Any]]) -> dict[str, list[str]]:
    changes = {
        kind: [name for name in {**before[kind], **now} if before[kind].get(name) != now.get(name)]
        for kind, now in job.recipe.items()
    }
    changes["files"] = [job.files[name].name if name in job.files else name for name in changes["files"]]
    changes["artefacts"] = [job.inputs[name].rule for name in changes["artefacts"] if name in job.inputs]
    return {kind: list(dict.fromkeys(names)) for kind, names in changes.items()}


def _listed(names: list[str]) -> str:
    return ", ".join(names[:NAMED]) + (f" and {len(names) - NAMED} more" if len(names) > NAMED else "")

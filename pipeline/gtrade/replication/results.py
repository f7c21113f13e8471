"""The runs in an output folder: what set each apart, and whether it is still current."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from gtrade.errors import GtradeError
from gtrade.replication.catalogue import RULES
from gtrade.settings.root import Settings
from gtrade.storage.artefact import Artefact, finished_artefacts, is_finished
from gtrade.workflow.inputs import DIGESTS, file_digest, remembering
from gtrade.workflow.jobs import Job, with_ancestors
from gtrade.workflow.requests import default_values
from gtrade.workflow.run import latest_request

State = Literal["current", "inputs changed", "code changed", "inputs missing"]


@dataclass(frozen=True)
class PastRun:
    rule: str
    artefact: Artefact
    state: State
    settings: dict[str, Any]
    """Every dotted setting behind the run, upstream too, that is not the default."""

    @property
    def created(self) -> str:
        return str(self.artefact.manifest["created"])

    @property
    def current(self) -> bool:
        """Whether the same settings would give this run today."""
        return self.state == "current"

    @property
    def superseded(self) -> bool:
        """Whether an input file has changed since, or is gone."""
        return self.state in ("inputs changed", "inputs missing")


def past_runs(out: Path, rule: str | None = None) -> list[PastRun]:
    """The finished artefacts of every rule, or of one, oldest first."""
    out = out.expanduser().resolve()
    found = [artefact for name in ([rule] if rule else RULES) for artefact in finished_artefacts(out / name)]
    found.sort(key=lambda artefact: (artefact.manifest["created"], (artefact.folder / "manifest.json").stat().st_mtime))
    planned: dict[str, Settings] = {}
    with remembering(out / "logs" / DIGESTS):
        return [_past_run(artefact, found[place + 1 :], planned) for place, artefact in enumerate(found)]


def _past_run(artefact: Artefact, later: list[Artefact], planned: dict[str, Settings]) -> PastRun:
    rule, request = artefact.manifest["rule"], latest_request(artefact)
    if request is None:
        state: State = "inputs changed" if _read_anew(artefact, later) else "code changed"
        return PastRun(rule, artefact, state, dict(_recovered_settings(artefact)))
    try:
        if (asked := json.dumps(request["asked"])) not in planned:
            planned[asked] = Settings().updated(request["asked"])
        state = _state(artefact, RULES[rule](planned[asked], *request["which"]))
    except GtradeError:
        state = "inputs missing"
    return PastRun(rule, artefact, state, request["settings"])


def _state(artefact: Artefact, today: Job) -> State:
    if today.key == artefact.folder.name:
        return "current"
    files = {f"{path.name} {file_digest(path)}" for job in with_ancestors([today]) for path in job.files.values()}
    return "code changed" if files == set(artefact.manifest["inputs"]) else "inputs changed"


def _read_anew(artefact: Artefact, later: list[Artefact]) -> bool:
    """For a run that did not record its request: whether a later one read other content under a name that it read."""
    own = set(artefact.manifest["inputs"])
    names = {entry.rpartition(" ")[0] for entry in own}
    return any(entry.rpartition(" ")[0] in names for other in later for entry in set(other.manifest["inputs"]) - own)


def _recovered_settings(artefact: Artefact) -> Iterator[tuple[str, Any]]:
    """For such a run: the steps' arguments that bear the name of a setting, and differ from its default."""
    manifest: Mapping[str, Any] = artefact.manifest
    for folder in (artefact.folder.parents[1] / name for name in manifest["artefacts"].values()):
        if is_finished(folder):
            yield from _recovered_settings(Artefact(folder))
    defaults, group = default_values(), RULES[manifest["rule"]].group
    for argument, value in manifest["settings"].items():
        name = argument.rpartition(".")[2]
        keys = [f"{section}{name}" for section in (f"{'shocks' if group == 'data' else group}.", "world.", "")]
        if (key := next((key for key in keys if key in defaults), None)) and value not in (None, defaults[key]):
            yield key, value

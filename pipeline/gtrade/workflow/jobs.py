"""A job is a step and its arguments. Its key is a hash of all that its result depends on."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gtrade.checks import Notice
from gtrade.settings.root import Settings
from gtrade.storage.artefact import MANIFEST
from gtrade.workflow.fingerprints import code_digests
from gtrade.workflow.inputs import as_planned
from gtrade.workflow.source_code import find_step

KEY_LENGTH = 12
EXECUTOR = "gtrade.workflow.execute"


class Job:
    """One call of a step, which sees nothing but these arguments.

    `step` is "module:function", where the module is in the folder of the rule's `rules.py`, or starts with "gtrade.".
    Among the arguments, at any depth, a `Job` arrives as its `Artefact`, and a `Path` is an input file whose content
    enters the key.
    `synthetic` names what a generator makes up, and `confidential` marks a step that reads firm-level records.
    Both pass to every job downstream.
    """

    def __init__(
        self, step: str, /, *, synthetic: str | None = None, confidential: bool = False, **arguments: Any
    ) -> None:
        self.rule = ""
        self.package = ""
        self.origin: tuple[Callable[..., Job], Settings, tuple[Any, ...]] | None = None
        self.warnings: list[Notice] = []
        self.step = step
        self.synthetic = synthetic
        self.confidential = confidential
        self.steps = [step]
        self.inputs: dict[str, Job] = {}
        self.files: dict[str, Path] = {}
        self.settings: dict[str, Any] = {}
        self.arguments = {name: self._encode(name, value) for name, value in arguments.items()}

    def file(self, name: str) -> "Product":
        """One file of this job's artefact, which a step receives as a `Path`."""
        return Product(self, name)

    @cached_property
    def functions(self) -> dict[str, str]:
        """The full name of each step that the job calls."""
        return {step: find_step(step, self.package) for step in self.steps}

    @property
    def modules(self) -> list[str]:
        """The modules whose functions the job calls."""
        return [*(function.partition(":")[0] for function in self.functions.values()), EXECUTOR]

    @cached_property
    def read(self) -> dict[str, tuple[str, str]]:
        """The state and digest of each input file when the job was planned."""
        return {str(path): as_planned(path) for path in self.files.values()}

    @cached_property
    def recipe(self) -> dict[str, dict[str, Any]]:
        """All that the result depends on, by kind."""
        return {
            "settings": self.settings,
            "files": {name: f"{path.name} {self.read[str(path)][1]}" for name, path in self.files.items()},
            "artefacts": {name: job.folder for name, job in self.inputs.items()},
            "code": {name: digest for module in self.modules for name, digest in code_digests(module).items()},
        }

    @cached_property
    def key(self) -> str:
        labels = [self.synthetic, self.confidential, [notice.as_json() for notice in self.warnings]]
        text = json.dumps([[self.functions[step] for step in self.steps], self.recipe, labels], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH]

    @property
    def folder(self) -> str:
        """The artefact's place in the output folder."""
        return f"{self.rule}/{self.key}"

    @property
    def manifest(self) -> str:
        return f"{self.folder}/{MANIFEST}"

    def _encode(self, name: str, value: Any) -> Any:
        """The value as JSON, noting every job, file and setting in it."""
        if isinstance(value, Job):
            self.inputs[name] = value
            return {"$artefact": value.folder}
        if isinstance(value, Product):
            self.inputs[name] = value.job
            self.settings[name] = value.name
            return f"{value.job.folder}/{value.name}"
        if isinstance(value, Call):
            self.steps.append(value.step)
            return {"$call": value.step, "arguments": self._encode(name, value.arguments)}
        if isinstance(value, Path):
            self.files[name] = value
            return str(value)
        if isinstance(value, BaseModel):
            value = dict(value)
        if isinstance(value, Mapping):
            return {key: self._encode(f"{name}.{key}", member) for key, member in value.items()}
        if isinstance(value, list | tuple) and not all(isinstance(v, str | int | float) for v in value):
            return [self._encode(f"{name}.{index}", member) for index, member in enumerate(value)]
        self.settings[name] = list(value) if isinstance(value, tuple) else value
        return value


class Call:
    """An argument that a function builds when the job runs. It is named as the job's step is."""

    def __init__(self, step: str, /, **arguments: Any) -> None:
        self.step = step
        self.arguments = arguments


@dataclass(frozen=True)
class Product:
    """A file that another job writes."""

    job: Job
    name: str


def with_ancestors(targets: Iterable[Job]) -> list[Job]:
    """The targets and every job that they need, each once and after its inputs."""
    seen: set[str] = set()

    def visit(job: Job) -> Iterator[Job]:
        if job.folder not in seen:
            seen.add(job.folder)
            for needed in job.inputs.values():
                yield from visit(needed)
            yield job

    return [job for target in targets for job in visit(target)]

"""A rule turns settings into a job. Each has a subcommand, and a Snakemake rule of the same name."""

import inspect
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job


@dataclass(frozen=True, eq=False)
class Rule:
    """Call it with settings to get its job."""

    name: str
    plan: Callable[..., Job]
    group: str
    flags: Mapping[str, str]
    exhibit: bool
    ingests: bool
    _planned: dict[Hashable, tuple[Settings, Job]] = field(default_factory=dict, repr=False)

    @property
    def command(self) -> str:
        return self.name.replace("_", "-")

    @property
    def help(self) -> str:
        return inspect.cleandoc(self.plan.__doc__ or "")

    @property
    def title(self) -> str:
        return self.help.partition("\n")[0].rstrip(".")

    def __call__(self, settings: Settings, *which: Any) -> Job:
        """The rule's job. `which` picks one of several, such as a start of an estimation."""
        # Holding on to the settings keeps their id from being used again.
        if (id(settings), which) not in self._planned:
            job = self.plan(settings, *which)
            job.rule = job.rule or self.name
            self._planned[id(settings), which] = settings, job
        return self._planned[id(settings), which][1]


class RuleSet:
    """The rules of one paper or one part of the pipeline, in the order of the report."""

    def __init__(self, name: str, title: str) -> None:
        self.name = name
        self.title = title
        self.rules: list[Rule] = []

    def rule(
        self, flags: Mapping[str, str] | None = None, *, exhibit: bool = False, ingests: bool = False, name: str = ""
    ) -> Callable[[Callable[..., Job]], Rule]:
        """Make a function a rule, named after it and with its docstring as help.

        `flags` maps the subcommand's own options to the settings that they change.
        An `exhibit` is a table or figure of the report. A rule that `ingests` is run by `gtrade check`.
        """

        def register(plan: Callable[..., Job]) -> Rule:
            self.rules.append(Rule(name or plan.__name__, plan, self.name, flags or {}, exhibit, ingests))
            return self.rules[-1]

        return register

    @property
    def exhibits(self) -> list[Rule]:
        return [rule for rule in self.rules if rule.exhibit]

"""A rule turns settings into a job. Its subcommand, its Snakemake form and its row in the manual all come from it."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gtrade.checks import collecting
from gtrade.errors import InputError, suggest
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job

DEFAULT_MEM_MB = 2000


@dataclass(frozen=True, eq=False)
class Rule:
    """Call it with settings to get its job. `RuleSet.rule` explains the fields."""

    name: str
    plan: Callable[..., Job]
    group: str
    flags: Mapping[str, str]
    exhibit: bool
    ingests: bool
    _planned: dict[Hashable, tuple[Settings, Job]] = field(default_factory=dict, repr=False)
    mem_mb: int = DEFAULT_MEM_MB
    parallel: bool = False
    forwards: bool = False
    any_inputs: bool = False
    package: str = ""
    """Where the names of its steps start."""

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
            with collecting() as warnings:
                job = self.plan(settings, *which)
            if not job.rule:
                job.rule, job.package, job.warnings = self.name, self.package, warnings
                job.origin = self, settings, which
            self._planned[id(settings), which] = settings, job
        return self._planned[id(settings), which][1]


class RuleSet:
    """The rules of one paper or one part of the pipeline, in the order of the report."""

    def __init__(self, name: str, title: str, package: str = "") -> None:
        self.name = name
        self.title = title
        self.package = package or f"gtrade.papers.{name}"
        self.rules: list[Rule] = []

    def rule(
        self,
        flags: Mapping[str, str] | None = None,
        *,
        mem_mb: int = DEFAULT_MEM_MB,
        parallel: bool = False,
        exhibit: bool = False,
        ingests: bool = False,
        forwards: bool = False,
        any_inputs: bool = False,
        name: str = "",
    ) -> Callable[[Callable[..., Job]], Rule]:
        """Make a function a rule, named after it and with its docstring as help.

        Args:
            flags: The subcommand's own options, and the settings that they change.
            mem_mb: The memory that a job needs on the paper's data.
            parallel: Whether a job takes as many threads as the setting `threads` allows, and not one.
            exhibit: Whether it is a table or figure of the report.
            ingests: Whether `gtrade check` runs it.
            forwards: Whether it only returns another rule's job, and so has no Snakemake form.
            any_inputs: Whether the settings can make any rule its input.
            name: Its name, if that is not the function's.
        """

        def register(plan: Callable[..., Job]) -> Rule:
            rule = Rule(name or plan.__name__, plan, self.name, flags or {}, exhibit, ingests, package=self.package)
            self.rules.append(replace(rule, mem_mb=mem_mb, parallel=parallel, forwards=forwards, any_inputs=any_inputs))
            return self.rules[-1]

        return register

    def exhibit(self, flags: Mapping[str, str] | None = None, **options: Any) -> Callable[[Callable[..., Job]], Rule]:
        """`rule`, for a table or figure of the report."""
        return self.rule(flags, exhibit=True, **options)

    @property
    def exhibits(self) -> list[Rule]:
        return [rule for rule in self.rules if rule.exhibit]


def rule_named(name: str, rule_sets: Iterable[RuleSet]) -> Rule:
    """The rule with this name, written with hyphens or underscores."""
    rules = {rule.command: rule for rule_set in rule_sets for rule in rule_set.rules}
    if rule := rules.get(name.replace("_", "-")):
        return rule
    raise InputError(f"There is no rule {name!r}. {suggest(name, rules)}")

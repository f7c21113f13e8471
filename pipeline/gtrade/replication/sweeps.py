"""Plan a sweep: a job for each combination of settings, which shares whatever it can with the others."""

import math
from itertools import product
from pathlib import Path
from typing import Any

from gtrade.errors import InputError
from gtrade.replication.papers import PAPERS
from gtrade.settings.root import Settings
from gtrade.settings.sweep import EMPTY, MOST_RUNS, Axis
from gtrade.workflow.jobs import Job, with_ancestors
from gtrade.workflow.rules import Rule, rule_named

MOST_JOBS = 50_000
SWEEP_FLAGS = {f"--{name}": f"shocks.sweep.{name}" for name in ("over", "draws", "rule", "show")}


def plan_sweep(s: Settings, rule: Rule | None = None) -> Job:
    """The job that gathers the runs of `rule`. Left out, it is the papers' rule that the settings name."""
    sweep = s.shocks.sweep
    rule, names = rule or rule_named(sweep.rule, PAPERS), [axis.setting for axis in sweep.over]
    if rule.name == "sweep":
        raise InputError("A sweep cannot run itself. Name another rule with --rule.")
    if (count := sweep.draws * math.prod(len(axis.values) for axis in sweep.over)) > MOST_RUNS:
        raise InputError(f"The sweep has {count:,} runs, and at most {MOST_RUNS:,} are allowed. Split it.")
    runs: list[dict[str, Any]] = []
    fixed = s.updated({"shocks.sweep.over": []})
    for point in product(*(zip(axis.values, _labels(axis), strict=True) for axis in sweep.over)):
        changes = {name: None if value in EMPTY else value for name, (value, _) in zip(names, point, strict=True)}
        variant, labels = fixed.updated(changes), [label for _, label in point]
        for seed in range(variant.seed, variant.seed + sweep.draws):
            job = rule(variant.updated({"seed": seed}))
            if not runs and count * len(with_ancestors([job])) > MOST_JOBS:
                raise InputError(f"{count:,} runs of {rule.command} could take over {MOST_JOBS:,} jobs. Split them.")
            runs.append({"labels": labels, "draw": seed, "artefact": job})
    return Job("gtrade.replication.steps.sweep:collect", rule=rule.command, varied=names, runs=runs, show=sweep.show)


def _labels(axis: Axis) -> list[str]:
    """The values as a table shows them: of paths, no more of the end than tells them apart."""
    parts = [Path(value).parts if Path(value).is_absolute() else (value,) for value in axis.values]
    for kept in range(1, max(map(len, parts))):
        if len({own[-kept:] for own in parts}) == len(parts):
            return ["/".join(own[-kept:]) for own in parts]
    return list(axis.values)

"""Write rules in Snakemake's form, and notice when what was written is out of date."""

import dis
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from types import CodeType, FunctionType
from typing import Any

from gtrade.errors import GtradeError, InputError
from gtrade.settings.root import Settings
from gtrade.shipped import shipped
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import Rule, RuleSet

RENEW = "python -m gtrade.replication.renew"

_FILE = '''"""{title}.

Edit {source}, not this file, which `{renew}` writes.
"""
'''
_RULE = '''

rule {name}:
    """{title}."""
{inputs}    output:
        "{name}/{{key}}/manifest.json",
    log:
        "logs/{name}/{{key}}.log",
    threads: {threads}
    resources:
        mem_mb={mem_mb},
    run:
        run_job(output[0], threads)
'''


def snakefile_text(rule_set: RuleSet) -> str:
    """The content of pipeline/rules/NAME.smk."""
    source = f"{rule_set.package.replace('.', '/')}/rules.py"
    rules = (_rule_text(rule) for rule in rule_set.rules if not rule.forwards)
    return _FILE.format(title=rule_set.title, source=source, renew=RENEW) + "".join(rules)


def named_inputs(rule: Rule) -> dict[str, list[str]]:
    """The rules that can feed this one, by argument. Those that the defaults leave out name themselves."""
    named: dict[str, list[str]] = {}
    with suppress(InputError):  # It needs a user's file.
        for argument, job in rule(Settings()).inputs.items():
            rules = named.setdefault(argument.partition(".")[0], [])
            rules += [job.rule] * (job.rule not in rules)
    planned = {name for rules in named.values() for name in rules}
    for name in sorted({other.name for other in _mentioned(rule.plan, set())} - planned - {rule.name}):
        named.setdefault(name, []).append(name)
    return named


def check_written(jobs: Iterable[Job]) -> None:
    """Raise unless Snakemake's files have the rule of each job, with all its inputs."""
    for job in jobs:
        block = _written().get(job.rule)
        if block is None:
            fault = "is missing from"
        elif "planned()" not in block and any(f'"{needed.rule}"' not in block for needed in job.inputs.values()):
            fault = "has an input that is missing from"
        else:
            continue
        raise GtradeError(f"The rule {job.rule} {fault} pipeline/rules. Write those files again with `{RENEW}`.")


@cache
def _written() -> dict[str, str]:
    text = "".join(path.read_text(encoding="utf-8") for path in shipped("pipeline/rules").glob("*.smk"))
    return dict(re.findall(r"^rule (\w+):\n(.*?)^    output:", text, re.MULTILINE | re.DOTALL))


def _rule_text(rule: Rule) -> str:
    named = {"runs": []} if rule.any_inputs else named_inputs(rule)
    lines = [line for name, rules in named.items() for line in _input_lines(name, [f'"{other}"' for other in rules])]
    return _RULE.format(
        name=rule.name,
        title=rule.title,
        inputs="".join(f"    {line}\n" for line in ["input:", *lines]) if lines else "",
        threads="PARALLEL" if rule.parallel else 1,
        mem_mb=rule.mem_mb,
    )


def _input_lines(name: str, rules: list[str]) -> list[str]:
    if len(rules) <= 3:
        return [f"    {name}=planned({', '.join(rules)}),"]
    return [f"    {name}=planned(", *(f"        {rule}," for rule in rules), "    ),"]


def _mentioned(function: Callable[..., Any], seen: set[FunctionType]) -> Iterator[Rule]:
    """The rules that a function names on any of its branches, itself or through the functions that it names."""
    if not isinstance(function, FunctionType) or function in seen:
        return
    seen.add(function)
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    for value in [*map(function.__globals__.get, _names(function.__code__)), *enclosed]:
        if isinstance(value, Rule):
            yield value
        elif callable(value):
            yield from _mentioned(value, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)

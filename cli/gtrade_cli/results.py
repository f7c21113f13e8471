"""`gtrade results`."""

import json
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

from gtrade.errors import InputError, suggest
from gtrade.replication.catalogue import HEADLINES, RULES, find_rule
from gtrade.replication.results import PastRun, past_runs
from gtrade.settings.root import Settings
from gtrade.storage.artefact import summary_numbers
from gtrade.workflow.requests import default_values, setting_text
from gtrade_cli.display import console, show_table
from gtrade_cli.options import Common, complete_rule

NUMBERS_LISTED, NUMBERS_COMPARED = 2, 12
KEY_SHOWN = 6


def results(
    settings: Settings,
    common: Common,
    rule: Annotated[
        str | None, typer.Argument(help="The rule to list. Default: every exhibit.", autocompletion=complete_rule)
    ] = None,
    compare: Annotated[
        list[str] | None,
        typer.Option(metavar="KEYS", help="Set runs side by side: the starts of their keys, with commas, or `all`."),
    ] = None,
    show: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A number of --json to show, such as gdp. Repeatable.")
    ] = None,
) -> None:
    """List past runs by what sets them apart, or compare their headline numbers."""
    runs = [run for name in _rules(rule, settings) for run in past_runs(common.out, name)]
    if compare:
        runs = _chosen(runs, [key.strip() for keys in compare for key in keys.split(",")])
    if common.as_json:
        print(json.dumps({"runs": [_as_json(run) for run in runs]}))
    elif not runs:
        print(f"{common.out} holds no such result yet. Build one with `gtrade run`, or correct --out.")
    elif compare:
        _show_side_by_side(runs, _numbers(runs, show, NUMBERS_COMPARED))
    else:
        _show_list(runs, show, every_rule=rule is None)


def _rules(rule: str | None, settings: Settings) -> Sequence[str | None]:
    """The rules whose artefacts to list. One that forwards has none of its own."""
    if rule is None:
        return [None]
    found = find_rule(rule)
    if found.name == "estimate":
        return [name for name in RULES if name.startswith("estimate_")]
    return [found(settings).rule if found.forwards else found.name]


def _chosen(runs: list[PastRun], keys: list[str]) -> list[PastRun]:
    if keys == ["all"]:
        return runs
    chosen = []
    for key in keys:
        found = [run for run in runs if run.artefact.folder.name.startswith(Path(key).name)]
        if len(found) != 1:
            raise InputError(f"The keys of {len(found)} runs start with {key!r}. `gtrade results` lists them.")
        chosen += found
    return chosen


def _as_json(run: PastRun) -> dict[str, Any]:
    return {
        "rule": run.rule,
        "folder": str(run.artefact.folder),
        "created": run.created,
        "current": run.current,
        "state": run.state,
        "settings": run.settings,
        "inputs": run.artefact.manifest["inputs"],
        "answer": run.artefact.manifest.get("answer", ""),
        "numbers": dict(list(_headline(run).items())[:NUMBERS_COMPARED]),
        "warnings": [notice.as_json() for notice in run.artefact.warnings],
    }


def _show_list(runs: list[PastRun], show: list[str] | None, every_rule: bool) -> None:
    if every_rule:
        runs = [run for run in runs if RULES[run.rule].exhibit or run.rule in HEADLINES] or runs
    alone = []
    for rule, group in groupby(sorted(runs, key=lambda run: list(RULES).index(run.rule)), lambda run: run.rule):
        own = list(group)
        if every_rule and len(own) == 1 and rule not in HEADLINES:
            alone += own
            continue
        apart, shared = _distinguishing(own)
        numbers = _numbers(own, show, NUMBERS_LISTED)
        rows = [
            [*_identity(run), _spelt(values), *(_number(run, name) for name in numbers)]
            for run, values in zip(own, apart, strict=True)
        ]
        headings, notes = ["Key", "Built", "State", "Differs by", *numbers], shared and f"All have {_spelt(shared)}."
        show_table(RULES[rule].command, headings, rows, [False] * 4 + [True] * len(numbers), notes or "")
    if alone:
        rows = [[RULES[run.rule].command, *_identity(run)] for run in alone]
        show_table("Exhibits with one run", ["Rule", "Key", "Built", "State"], rows)
    console().print("Compare runs with --compare KEY,KEY. Each rule's latest files are in latest/RULE.", style="dim")


def _show_side_by_side(runs: list[PastRun], numbers: list[str]) -> None:
    apart, shared = _distinguishing(runs)
    keys, built, states = zip(*map(_identity, runs), strict=True)
    rows = [["rule", *(RULES[run.rule].command for run in runs)]] * (len({run.rule for run in runs}) > 1)
    rows += [["built", *built], ["state", *states]]
    differing = dict.fromkeys(key for values in apart for key in values)
    rows += [[key, *(values.get(key, _short(default_values().get(key))) for values in apart)] for key in differing]
    rows += [[name, *(_number(run, name) for run in runs)] for name in numbers]
    notes = f"All have {_spelt(shared)}." if shared else ""
    show_table("Runs side by side", ["", *keys], rows, [False] + [True] * len(runs), notes)


def _identity(run: PastRun) -> list[str]:
    warned = len(run.artefact.warnings)
    return [
        run.artefact.folder.name[:KEY_SHOWN],
        f"{datetime.fromisoformat(run.created).astimezone():%Y-%m-%d %H:%M}",
        run.state + f", {warned} warning{'s' * (warned > 1)}" * bool(warned),
    ]


def _distinguishing(runs: list[PastRun]) -> tuple[list[dict[str, str]], dict[str, str]]:
    """Each run's settings that not all share, and those that all do. A file whose content differs counts as one."""
    shared = {k: v for k, v in runs[0].settings.items() if all(run.settings.get(k, ...) == v for run in runs)}
    files = [dict(entry.rpartition(" ")[::2] for entry in run.artefact.manifest["inputs"]) for run in runs]
    apart = []
    for run, own in zip(runs, files, strict=True):
        values = {key: _short(value) for key, value in run.settings.items() if key not in shared}
        twins = [read for other, read in zip(runs, files, strict=True) if other.settings == run.settings]
        edited = [name for name, digest in own.items() if any(read.get(name) != digest for read in twins)]
        apart.append(values | {name: f"#{own[name][:KEY_SHOWN]}" for name in edited})
    return apart, {key: _short(value) for key, value in shared.items()}


def _short(value: Any) -> str:
    text = setting_text(value)
    return "/".join(Path(text).parts[-2:]) if Path(text).is_absolute() else text


def _spelt(values: dict[str, str]) -> str:
    return ", ".join(f"{key}={value}" for key, value in values.items())


def _headline(run: PastRun) -> dict[str, float]:
    """Its numbers, those at the top level of its summary first."""
    return dict(sorted(summary_numbers(run.artefact.summary), key=lambda pair: "." in pair[0]))


def _numbers(runs: list[PastRun], show: list[str] | None, most: int) -> list[str]:
    known = list(dict.fromkeys(name for run in runs for name in _headline(run)))
    if unknown := [name for name in show or [] if name not in known]:
        raise InputError(f"These runs have no number {unknown[0]!r}. {suggest(unknown[0], known[:200])}")
    return show or known[:most]


def _number(run: PastRun, name: str) -> str:
    value = _headline(run).get(name)
    return "" if value is None else f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:z.4g}"

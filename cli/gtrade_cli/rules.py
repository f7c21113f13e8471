"""`gtrade rules`."""

import json
from typing import Annotated

import typer

from gtrade.errors import InputError, suggest
from gtrade.replication.catalogue import RULE_SETS
from gtrade.settings.root import Settings
from gtrade_cli.display import show_table
from gtrade_cli.options import Common

NAMES = [rule_set.name for rule_set in RULE_SETS]


def rules(
    settings: Settings,
    common: Common,
    paper: Annotated[
        str | None, typer.Argument(help=f"One of: {', '.join(NAMES)}.", autocompletion=lambda: NAMES)
    ] = None,
) -> None:
    """List every rule that `gtrade run` takes, or one paper's."""
    if paper not in (None, *NAMES):
        raise InputError(f"There is no paper {paper!r}. {suggest(str(paper), NAMES)}")
    chosen = [rule_set for rule_set in RULE_SETS if paper in (None, rule_set.name)]
    if common.as_json:
        listed = [
            {"rule": rule.command, "paper": rule.group, "title": rule.title, "exhibit": rule.exhibit}
            for rule_set in chosen
            for rule in rule_set.rules
        ]
        print(json.dumps({"rules": listed}))
        return
    for rule_set in chosen:
        rows = [[rule.command, rule.title] for rule in sorted(rule_set.rules, key=lambda rule: not rule.exhibit)]
        show_table(f"{rule_set.name}: {rule_set.title}", ["Rule", "Makes"], rows)

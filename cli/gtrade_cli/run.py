"""`gtrade run RULE`: a subcommand for every rule."""

import json
from collections.abc import Sequence
from typing import Any

import typer
from typer.core import TyperGroup

from gtrade.replication.catalogue import RULE_SETS, find_rule
from gtrade.settings.root import Settings
from gtrade.workflow.launch import launch
from gtrade.workflow.rules import Rule
from gtrade.workflow.run import Run, plan_run
from gtrade_cli.display import show_artefact, show_pending, show_warnings
from gtrade_cli.options import Common, with_options
from gtrade_cli.progress import following


class RuleCommands(TyperGroup):
    """Makes a rule's subcommand only when it is asked for, since there are over a hundred."""

    def list_commands(self, ctx: Any) -> list[str]:
        return [rule.command for rule_set in RULE_SETS for rule in rule_set.rules]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        rule = find_rule(cmd_name)

        def action(settings: Settings, common: Common) -> None:
            run_rule(rule, settings, common)

        panel = next(rule_set.title for rule_set in RULE_SETS if rule_set.name == rule.group)
        single = typer.Typer(add_completion=False)
        single.command(rule.command, help=rule.help, rich_help_panel=panel)(with_options(action, rule.flags))
        return typer.main.get_command(single)


def run_rule(rule: Rule, settings: Settings, common: Common) -> None:
    """Build one rule's artefact and show it."""
    run = plan_run([rule], settings, common.out)
    if common.dry_run:
        return show_pending(run, common.as_json)
    build(run, [rule], settings, common)
    run.record()
    artefact = run.artefact(run.targets[0])
    if common.as_json:
        labels = artefact.synthetic
        origin = {"synthetic": bool(labels), "synthetic_inputs": labels, "artefact": str(artefact.folder)}
        print(json.dumps(artefact.summary | origin | {"warnings": [notice.as_json() for notice in artefact.warnings]}))
    else:
        show_artefact(artefact)
        show_warnings(artefact.warnings)


def build(run: Run, rules: Sequence[Rule], settings: Settings, common: Common, keep_going: bool = False) -> None:
    """Run whatever is not built yet, showing progress."""
    run.refuse_stops()
    if run.pending():
        names, cores = [rule.name for rule in rules], common.core_count
        with following(run) as watch:
            launch(run, names, settings, cores=cores, profile=common.profile, keep_going=keep_going, watch=watch)

"""`gtrade status`."""

import json
from collections import Counter
from dataclasses import asdict
from typing import Annotated

import typer

from gtrade.replication.catalogue import find_rule
from gtrade.settings.root import Settings
from gtrade.workflow.run import plan_run
from gtrade.workflow.status import statuses
from gtrade_cli.display import show_table
from gtrade_cli.options import Common, complete_rule


def status(
    settings: Settings,
    common: Common,
    rule: Annotated[str, typer.Argument(help="The rule to ask about.", autocompletion=complete_rule)] = "all",
) -> None:
    """Show what is built, stale or missing under these settings, and why."""
    found = statuses(plan_run([find_rule(rule)], settings, common.out))
    totals = {state: sum(job.state == state for job in found) for state in ("built", "stale", "missing")}
    if common.as_json:
        print(json.dumps({**totals, "jobs": [asdict(job) for job in found]}))
        return
    alike = Counter((job.rule.replace("_", "-"), job.state, job.reason) for job in found)
    rows = [[name, str(count), state, reason] for (name, state, reason), count in alike.items()]
    notes = ", ".join(f"{count} {state}" for state, count in totals.items()) + "."
    show_table(
        f"What `gtrade run {rule}` needs", ["Rule", "Jobs", "State", "Why"], rows, [False, True, False, False], notes
    )

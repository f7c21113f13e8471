"""Every exhibit of the model names its conventions, and prints its slack if labour markets do not clear."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd

from gtrade.checks import warn
from gtrade.report.output import Output
from gtrade.settings.conventions import Conventions
from gtrade.settings.presets import named
from gtrade.storage.artefact import Artefact

NO_SLACK = 1e-6
"""Percent. Anything less is the solver's error."""
CASES_NAMED = 3
LABELS = ("preset", "conventions", "slack", "slacks")

Slacks: TypeAlias = Mapping[str, float] | pd.Series
"""In percent, each under the words that follow it: "after the demand shock"."""


def labelled(output: Output, conventions: Conventions, slacks: Slacks) -> Output:
    """The output of some solves, with their conventions and slacks in its notes and its summary."""
    return _with_label(output, named(conventions) | _slack_summary(slacks))


def labelled_like(source: Artefact, output: Output, slacks: Slacks | None = None) -> Output:
    """The output, labelled as the solves that it shows were, or with `slacks` of its own."""
    if "preset" not in source.summary:
        return output
    summary = {key: value for key, value in source.summary.items() if key in LABELS}
    return _with_label(output, summary if slacks is None else summary | _slack_summary(slacks))


def check_slacks(solves: pd.DataFrame) -> None:
    """Warn of the rows whose `slack` is as large as their `gdp`. The index has the words that follow a slack."""
    large = solves.index[solves["slack"].abs() >= solves["gdp"].abs().clip(lower=NO_SLACK)]
    if len(large):
        more = f", and in {len(large) - CASES_NAMED} more of {len(solves)} solves" if len(large) > CASES_NAMED else ""
        warn(
            "large-slack",
            f"Labour markets miss clearing by as much as GDP changes {'; '.join(large[:CASES_NAMED])}{more}",
            "Those numbers rest on the closure. Compare them with --set shocks.labor_markets=clear.",
        )


def _slack_summary(slacks: Slacks) -> dict[str, Any]:
    found = {case: slack for case, slack in slacks.items() if abs(slack) > NO_SLACK}
    return {"slack": max(found.values(), key=abs, default=0.0), "slacks": found}


def _with_label(output: Output, summary: Mapping[str, Any]) -> Output:
    words = f"Conventions: {summary['preset']}."
    if slacks := list(summary.get("slacks", {}).items()):
        ends = slacks if len(slacks) <= 2 else [pick(slacks, key=lambda case: case[1]) for pick in (min, max)]
        amounts = [f"{slack:+.{2 if abs(slack) >= 0.1 else 4}f}% {case}" for case, slack in ends]
        span = " and ".join(amounts) if len(slacks) <= 2 else "from {} to {}".format(*amounts)
        words += f" Labour markets do not clear: their slack is {span}."
    tables = [replace(table, notes=f"{table.notes} {words}".strip()) for table in output.tables]
    caption = output.caption if tables and not output.figure else f"{output.caption} {words}".strip()
    return replace(output, summary={**output.summary, **summary}, tables=tables, caption=caption)

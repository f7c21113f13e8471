"""The two files for the centre's checker, which must not leave: every cell with its bounds, and a page."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from gtrade.checks import Notice
from gtrade.report.disclosure import SUPPORT
from gtrade.report.disclosure.rule import Rule
from gtrade.report.tables import Table

CONTROL_COLUMNS = ["exhibit", "table", "row", "cell", *SUPPORT, "status", "measure", "value", "low", "high"]

PAGE = """\
# For the checker

This page and the control file beside it must stay inside the centre.

The rule applied: {rule}. It starts from {source}.

{outcome}

## What was checked

- **Each cell** against the rule. A cell is a measure summed over a set of firms. One that is hidden is blank in every
  exhibit, as a level, a share or a mean.
- **Sums and differences of released cells** of one measure, across all exhibits, runs and years. None is dominated by
  one firm. A search found none with too few firms, none that breaks a p% or (n, k) rule, and none that the firms of a
  hidden cell of one or two could use.
- **The written files**, by an audit apart from the choice of blanks. It bounds each hidden cell by linear programming.
  In the control file these are `low` and `high`, beside the true `value`. For each `primary` cell they are at least
  {protection:.0%} of its value apart. A `secondary` cell is hidden only for the sake of others.
- **Samples.** No two behind this export differ by too few firms. Those of earlier exports from this results folder
  were compared with them, and any that is too near is among the warnings.

## What was not

- Lines of the control file with no `measure` are estimates, statistics and results of a model. They were judged one
  at a time, by the firms behind them. Nobody tried to invert the model, or to compare its runs with one another.
- Links between different measures, and what a reader knows from elsewhere.
- Groups in earlier exports whose results are no longer in this folder, and exports from any other folder.
- A blank shows that a group is small or dominated, and a zero that it is empty.
- Titles, notes and the names of scenario files are the researcher's and the program's text. Please read them.
"""


def control_table(lines: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """A line for each cell of each table. `row` is the first line of the table's file that rests on it."""
    control = pd.DataFrame(list(lines), columns=CONTROL_COLUMNS).drop_duplicates().astype({"n_firms": "Int64"})
    return control.sort_values(["exhibit", "table", "row"], kind="stable")


def page(rule: Rule, outcome: str, warnings: Sequence[Notice], labels: Mapping[str, str]) -> str:
    parts = [PAGE.format(rule=rule, source=rule.source, outcome=outcome, protection=rule.protection)]
    listed = {
        "Warnings": pd.DataFrame({"Code": [n.code for n in warnings], "Message": [n.message for n in warnings]}),
        "What the index's numbers stand for": pd.DataFrame({"Number": labels.values(), "Text": labels.keys()}),
    }
    return "\n".join(
        parts + [Table(title, frame).printed().markdown() for title, frame in listed.items() if len(frame)]
    )

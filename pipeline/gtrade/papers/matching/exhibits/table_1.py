"""Table 1."""

import pandas as pd

from gtrade.matching.facts import STATISTICS
from gtrade.matching.regressions import margin_regressions
from gtrade.papers.matching.steps.stored_facts import read_facts
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

REGRESSORS = {"absorption": "market size", "market_share": "market share"}


def regressions(facts: Artefact) -> Output:
    known = read_facts(facts)
    found = margin_regressions(known)
    ours: dict[str, float] = {}
    shown: dict[str, dict[str, str]] = {}
    for row in found.itertuples():
        outcome, regressor = STATISTICS[row.outcome].capitalize(), REGRESSORS[row.regressor]
        ours[f"{outcome} on {regressor}"] = row.slope
        ours[f"{outcome} on {regressor}, standard error"] = row.standard_error
        shown.setdefault(outcome, {})[f"ln {regressor}"] = f"{row.slope:z.2f} ({row.standard_error:.2f})"
    table = pd.DataFrame(shown).T.rename_axis("Log of").reset_index()
    notes = f"{facts.summary['destinations']} destinations. Constants are not shown. Standard errors in brackets."
    return Output(
        data={"regressions": found.assign(**known.support)},
        summary={"slopes": {name: rows["slope"].tolist() for name, rows in found.groupby("outcome", sort=False)}},
        tables=[Table("Table 1: the margins of exports", table, notes)],
        ours=ours,
        cells=[Cells("regressions", ["slope", "standard_error"])],
    )

"""Tables 1, A2 and A3, and the check on the synthetic panel."""

from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.shocks.exhibits.regressions import CELLS, regression_table
from gtrade.shocks.specifications import TERMS
from gtrade.storage.artefact import Artefact


def table(estimates: Artefact, name: str) -> Output:
    own = estimates.read("estimates").query("table == @name")
    shown, ours = regression_table(own, name)
    return Output(data={"estimates": own}, summary=ours, tables=[shown], ours=ours, cells=[CELLS])


def recovery(panel: Artefact, estimates: Artefact) -> Output:
    found = estimates.read("estimates").query("table == 'all'")[["term", "estimate", "error", "n_firms", "top_share"]]
    both = panel.read("planted").merge(found, on="term")
    both["gap"] = (both["estimate"] - both["planted"]) / both["error"]
    headings = {"term": "Term", "planted": "Planted", "estimate": "Estimate", "error": "Error", "gap": "Gap, in errors"}
    shown = both.assign(term=both["term"].map(TERMS))[list(headings)].rename(columns=headings)
    notes = (
        "One regression with every planted term and sector × year effects. The paper's columns each leave some of "
        "these terms out, so their coefficients on the synthetic panel differ from the planted ones."
    )
    digits = {"Planted": 3, "Estimate": 4, "Error": 4, "Gap, in errors": 1}
    return Output(
        data={"recovery": both},
        summary={"largest_gap": both["gap"].abs().max()},
        tables=[Table("Planted coefficients and their estimates", shown, notes, digits)],
        cells=[Cells("recovery", ["estimate", "error", "gap"])],
    )

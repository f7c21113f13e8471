"""Tables 3 and A5 to A8: GDP after both world shocks."""

from dataclasses import replace

import pandas as pd

from gtrade.papers.printed import printed_values
from gtrade.papers.shocks.exhibits.labels import labelled_like
from gtrade.papers.shocks.exhibits.layouts import (
    MODELS,
    PARTS,
    SHOCKS,
    VALUES,
    ScoredTable,
    decomposition_table,
    scored,
)
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

HEADLINES = {
    "gdp": "GDP, %",
    "gdp_cpi": "CPI-deflated, %",
    "granular_share": "Granular share",
    "attenuation": "Homogeneous / baseline",
    "slack": "Slack, %",
}
CONVENTIONS = {
    "shock": "Shock",
    "final_imports": "Final imports",
    "labor_markets": "Labour markets",
    "gdp_weights": "GDP weights",
}


def table_3(solved: Artefact) -> Output:
    output = _compared(solved, "shocks_table_3", "GDP deflator", "Table 3: real GDP after 10% foreign shocks")
    found = solved.read("headlines").query("shock == 'world-tfp'")
    found = found[found["gdp_weights"] == solved.summary["conventions"]["gdp_weights"]]
    first, last = found.iloc[0], found.iloc[-1]
    answer = (
        f"A 10% productivity shock abroad changes home's GDP by {first['gdp']:+.2f}%, of which "
        f"{first['granular_share']:.0%} is granular. With equal firms it would be {first['attenuation']:.2f} times that"
    )
    if len(found) > 1:
        answer += f"; with labour markets cleared, {last['gdp']:+.2f}% and {last['attenuation']:.2f} times"
    return replace(output, answer=f"{answer}.")


def table_a5(solved: Artefact) -> Output:
    return _compared(solved, "shocks_table_a5", "CPI", "Table A5: CPI-deflated GDP after 10% foreign shocks")


def robustness(solved: Artefact, shock: str) -> Output:
    parts = _firm_level(solved).query("shock == @shock")
    name = "A6" if shock == "world-tfp" else "A7"
    return _output(
        solved, parts, robustness_table(parts, f"Table {name}: a 10% world {SHOCKS[shock].lower()} shock, %")
    )


def table_a8(solved: Artefact) -> Output:
    """Its summary leads with the mean relative distance from the printed GDP changes, for sweeps over conventions."""
    parts = _firm_level(solved)
    laid = attenuation_table(parts)
    printed = printed_values("shocks").query("rule == 'shocks_table_a8' and not item.str.endswith('Ratio')")
    gap = (printed["item"].map(laid[1]) / printed["printed"] - 1).abs()
    distance = {shock: gap[printed["item"].str.contains(name)].mean() for shock, name in SHOCKS.items()}
    return _output(solved, parts, laid, distance={"all": gap.mean(), **distance})


def conventions(swept: dict[str, Artefact] | Artefact, solved: Artefact) -> Output:
    """`swept` has the world shocks by `final_imports`, or is a sweep of them."""
    if isinstance(swept, Artefact):
        results = _headlines_of(swept)
    else:
        results = pd.concat([run.read("headlines").assign(final_imports=imports) for imports, run in swept.items()])
        results = results[[*CONVENTIONS, *HEADLINES]]
    results = results.sort_values("shock", ascending=False, kind="stable")
    shown = results.assign(shock=results["shock"].map(SHOCKS)).rename(columns=CONVENTIONS | HEADLINES)
    notes = (
        "Shocks of 10%. Households buy imports through home's firms (domestic) or directly. Labour markets clear, or "
        "leave a slack. GDP weighs firms by their value added in the data (observed) or in the calibrated model."
    )
    everyone = solved.read("decompositions")[["n_firms", "top_share"]].iloc[0].to_dict()
    output = Output(
        data={"conventions": results.assign(**everyone)},
        units=dict.fromkeys(["gdp", "gdp_cpi", "slack"], "percent"),
        summary={"results": results.to_dict("records")},
        tables=[Table("The headline results under each convention", shown, notes)],
        cells=[Cells("conventions", [name for name in HEADLINES if name in results])],
    )
    return labelled_like(solved, output)


def _headlines_of(sweep: Artefact) -> pd.DataFrame:
    runs = sweep.read("runs").rename(columns=lambda name: name.removeprefix("shocks."))
    runs[["shock", "measure"]] = runs["measure"].str.extract(r"^(world-\w+)\.(\w+)$")
    keys = [name for name in CONVENTIONS if name in runs]
    return runs.pivot_table("value", keys, "measure", sort=False).filter(HEADLINES).reset_index()


def robustness_table(parts: pd.DataFrame, title: str) -> ScoredTable:
    """Tables A6 and A7, from one shock's rows."""
    headings = PARTS | ({"slack": "Slack"} if "slack" in parts and parts["slack"].any() else {})
    columns = {
        f"{name}: {heading}": parts[parts["model"] == model].set_index("calibration")[part]
        for model, name in MODELS.items()
        for part, heading in headings.items()
    }
    return _by_calibration(title, columns, "Each calibration removes its own wedge.")


def attenuation_table(parts: pd.DataFrame) -> ScoredTable:
    """Table A8."""
    columns: dict[str, pd.Series] = {}
    for shock, name in SHOCKS.items():
        gdp = parts[parts["shock"] == shock].pivot_table("gdp", "calibration", "model", sort=False)
        columns |= {f"{name}: {heading}": gdp[model] for model, heading in MODELS.items()}
        columns[f"{name}: Ratio"] = gdp["homogeneous"] / gdp["baseline"]
    notes = "The ratio is homogeneous over baseline. Above 1, differences between firms attenuate the shock."
    notes += " Tables A6 and A7 have each slack." * bool("slack" in parts and parts["slack"].any())
    return _by_calibration("Table A8: GDP after 10% world shocks, %", columns, notes)


def _firm_level(solved: Artefact) -> pd.DataFrame:
    return solved.read("decompositions").query("across == 'Firms' and deflator == 'GDP deflator'")


def _compared(solved: Artefact, rule: str, deflator: str, title: str) -> Output:
    """Each printed row above ours, and above ours with labour markets cleared if they were not."""
    parts, cleared = (solved.read(name).query(f"deflator == {deflator!r}") for name in ("decompositions", "cleared"))
    table, ours = decomposition_table(parts, deflator, title)
    labels, printed = ["Shock", "Model"], printed_values("shocks").query("rule == @rule").set_index("item")["printed"]
    own = table.frame.set_index(labels)
    versions = {
        "Printed": own.apply(lambda column: [printed.get(", ".join([*row, column.name])) for row in own.index]),
        "Ours": own,
    }
    if parts["slack"].any():
        versions["Ours, markets cleared"] = decomposition_table(cleared, deflator, title)[0].frame.set_index(labels)
    stacked = pd.concat({name: rows.astype(float).reset_index() for name, rows in versions.items()}, names=["Numbers"])
    shown = stacked.reset_index("Numbers").sort_index(kind="stable")[[*labels, "Numbers", *own.columns]]
    notes = f"{table.notes} The printed numbers are for France's own firms in 2005."
    output = _output(solved, parts, (replace(table, frame=shown, notes=notes), ours))
    return replace(output, data={**output.data, "cleared": cleared}, cells=[*output.cells, Cells("cleared", VALUES)])


def _output(solved: Artefact, parts: pd.DataFrame, laid: ScoredTable, **summary: dict[str, float]) -> Output:
    table, ours = laid
    output = Output(
        data={"decompositions": parts},
        units=dict.fromkeys(VALUES, "percent"),
        summary=summary | ours,
        tables=[table],
        ours=ours,
        cells=[Cells("decompositions", VALUES)],
    )
    return labelled_like(solved, output)


def _by_calibration(title: str, columns: dict[str, pd.Series], notes: str) -> ScoredTable:
    return scored(Table(title, pd.DataFrame(columns).rename_axis("Calibration").reset_index(), notes), labels=1)

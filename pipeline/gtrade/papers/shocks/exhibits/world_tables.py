"""Tables 3 and A5 to A8: GDP after both world shocks."""

import pandas as pd

from gtrade.papers.printed import printed_values
from gtrade.papers.shocks.exhibits.layouts import MODELS, PARTS, SHOCKS, ScoredTable, decomposition_table, scored
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

HEADLINES = {
    "gdp": "GDP, %",
    "gdp_cpi": "CPI-deflated, %",
    "granular_share": "Granular share",
    "attenuation": "Homogeneous / baseline",
}


def table_3(solved: Artefact) -> Output:
    parts = solved.read("decompositions").query("deflator == 'GDP deflator'")
    return _output(parts, decomposition_table(parts, "GDP deflator", "Table 3: real GDP after 10% foreign shocks"))


def table_a5(solved: Artefact) -> Output:
    parts = solved.read("decompositions").query("deflator == 'CPI'")
    return _output(parts, decomposition_table(parts, "CPI", "Table A5: CPI-deflated GDP after 10% foreign shocks"))


def robustness(solved: Artefact, shock: str) -> Output:
    parts = _firm_level(solved).query("shock == @shock")
    name = "A6" if shock == "world-tfp" else "A7"
    return _output(parts, robustness_table(parts, f"Table {name}: a 10% world {SHOCKS[shock].lower()} shock, %"))


def table_a8(solved: Artefact) -> Output:
    """Its summary leads with the mean relative distance from the printed GDP changes, for sweeps over conventions."""
    parts = _firm_level(solved)
    laid = attenuation_table(parts)
    printed = printed_values("shocks").query("rule == 'shocks_table_a8' and not item.str.endswith('Ratio')")
    gap = (printed["item"].map(laid[1]) / printed["printed"] - 1).abs()
    distance = {shock: gap[printed["item"].str.contains(name)].mean() for shock, name in SHOCKS.items()}
    return _output(parts, laid, distance={"all": gap.mean(), **distance})


def conventions(swept: dict[str, dict[str, Artefact]], solved: Artefact) -> Output:
    """`swept` has the world shocks by `final_imports` and then by `gdp_weights`."""
    rows = [
        {"shock": shock, "final_imports": imports, "gdp_weights": weights, **run.summary[shock]}
        for imports, by_weights in swept.items()
        for weights, run in by_weights.items()
        for shock in SHOCKS
    ]
    results = pd.DataFrame(rows)[["shock", "final_imports", "gdp_weights", *HEADLINES]]
    results = results.sort_values("shock", ascending=False, kind="stable")
    shown = results.assign(shock=results["shock"].map(SHOCKS))
    notes = (
        "Shocks of 10%. Households buy imports through home's firms (domestic, the default) or directly. GDP weighs "
        "firms by their value added in the data (observed, the default) or in the calibrated model."
    )
    everyone = solved.read("decompositions")[["n_firms", "top_share"]].iloc[0].to_dict()
    headings = ["Shock", "Final imports", "GDP weights", *HEADLINES.values()]
    return Output(
        data={"conventions": results.assign(**everyone)},
        units={"gdp": "percent", "gdp_cpi": "percent"},
        summary={"results": results.to_dict("records")},
        tables=[Table("The headline results under each convention", shown.set_axis(headings, axis=1), notes)],
        cells=[Cells("conventions", list(HEADLINES))],
    )


def robustness_table(parts: pd.DataFrame, title: str) -> ScoredTable:
    """Tables A6 and A7, from one shock's rows."""
    columns = {
        f"{name}: {heading}": parts[parts["model"] == model].set_index("calibration")[part]
        for model, name in MODELS.items()
        for part, heading in PARTS.items()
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
    return _by_calibration("Table A8: GDP after 10% world shocks, %", columns, notes)


def _firm_level(solved: Artefact) -> pd.DataFrame:
    return solved.read("decompositions").query("across == 'Firms' and deflator == 'GDP deflator'")


def _output(parts: pd.DataFrame, laid: ScoredTable, **summary: dict[str, float]) -> Output:
    table, ours = laid
    values = [*PARTS, "uncovered"]
    return Output(
        data={"decompositions": parts},
        units=dict.fromkeys(values, "percent"),
        summary=summary | ours,
        tables=[table],
        ours=ours,
        cells=[Cells("decompositions", values)],
    )


def _by_calibration(title: str, columns: dict[str, pd.Series], notes: str) -> ScoredTable:
    return scored(Table(title, pd.DataFrame(columns).rename_axis("Calibration").reset_index(), notes), labels=1)

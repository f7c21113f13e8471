"""The tables that only read what other jobs solved."""

from dataclasses import asdict

import pandas as pd

from gtrade.report.output import Cells, Output, support
from gtrade.report.scorecard import printed_values
from gtrade.report.tables import Table
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.exhibits.responses import (
    PARTS,
    SHOCKS,
    Laid,
    attenuation_table,
    decomposition_table,
    robustness_table,
)
from gtrade.storage.artefact import Artefact

PARAMETERS = {
    "rho": ("ρ", "Substitution between firms"),
    "sigma": ("σ", "Substitution between origins"),
    "eta": ("η", "Substitution between inputs"),
    "phi": ("φ", "Substitution between inputs and labour"),
    "frisch": ("Frisch", "Labour supply, 1/(ψ − 1)"),
}
HEADLINES = {
    "gdp": "GDP, %",
    "gdp_cpi": "CPI-deflated, %",
    "granular_share": "Granular share",
    "attenuation": "Homogeneous / baseline",
}


def table_2(elasticities: Elasticities) -> Output:
    values = asdict(elasticities)
    frame = pd.DataFrame(
        [(*PARAMETERS[name], value) for name, value in values.items()], columns=["parameter", "elasticity", "value"]
    )
    return Output(
        data={"parameters": frame},
        summary=values,
        tables=[Table("Table 2: parameters", frame.rename(columns=str.capitalize), "All shares come from the data.")],
        ours=dict(zip(frame["parameter"], frame["value"], strict=True)),
    )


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


def table_a1(data: Artefact) -> Output:
    firms, listed = data.read("firms", ["sector", "value_added"]), data.read("sectors")
    by_sector = firms.groupby("sector", observed=False)["value_added"]
    sectors = listed[["code", "name", "tradable"]].assign(
        firms=by_sector.size().to_numpy(), value_added=by_sector.sum().to_numpy() / firms["value_added"].sum()
    )
    supports = {code: support(sizes) for code, sizes in by_sector}
    sectors = sectors.join(pd.DataFrame([supports.get(code, support([])) for code in sectors["code"]]))
    rows = [(row.name, row.firms, row.value_added, "Yes" if row.tradable else "No") for row in sectors.itertuples()]
    shown = pd.DataFrame(
        [*rows, ("Total", len(firms), 1.0, "")], columns=["Sector", "Firms", "Share of value added", "Traded"]
    )
    ours = {f"{name}, firms": count for name, count, *_ in shown.itertuples(index=False)}
    return Output(
        data={"sectors": sectors},
        units={"value_added": "share of all firms' value added"},
        summary={"n_firms": len(firms)},
        tables=[Table("Table A1: firms by sector", shown, digits=4)],
        ours=ours | {f"{name}, share of value added": share for name, _, share, _ in rows},
        cells=[Cells("sectors", ["value_added", "firms"], totals=[[]])],
    )


def conventions(swept: Artefact, solved: Artefact) -> Output:
    runs = swept.read("runs").rename(columns=lambda name: name.removeprefix("shocks."))
    runs[["shock", "measure"]] = runs["measure"].str.split(".", expand=True)
    keys = ["shock", "final_imports", "gdp_weights"]
    results = runs.pivot_table("value", keys, "measure", sort=False)[list(HEADLINES)].reset_index()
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


def _firm_level(solved: Artefact) -> pd.DataFrame:
    return solved.read("decompositions").query("across == 'Firms' and deflator == 'GDP deflator'")


def _output(parts: pd.DataFrame, laid: Laid, **summary: dict[str, float]) -> Output:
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

"""Table 4 and Appendix B.3: home's growth from the shocks that other countries really had."""

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.papers.shocks.exhibits.labels import check_slacks, labelled_like
from gtrade.papers.shocks.exhibits.layouts import PARTS, PERIODS
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact
from gtrade.world.growth import by_year


def induced_growth(elasticities: pd.DataFrame, growth: pd.DataFrame, *, per_gdp: bool) -> pd.DataFrame:
    """B.18 to B.20: equation (3) in each year, in percent.

    `elasticities` has a row for each foreign country, with those to its productivity of `PARTS`, any `slack`, and
    its `own_gdp`. `growth` (year, country) is of productivity, or with `per_gdp` of GDP. Firms' responses are linear
    in it, so their mean and granular residual are too.
    """
    by_country = elasticities.filter([*PARTS, "slack"]).div(elasticities["own_gdp"] if per_gdp else 1, axis=0)
    return 100 * growth[by_country.index] @ by_country


def deviations(series: pd.DataFrame) -> pd.DataFrame:
    """The standard deviation of each column, indexed by year, over the `years` that it has of each period."""
    within = {f"{first}–{last}": series.dropna().loc[first:last] for first, last in PERIODS}
    if max(map(len, within.values())) < 2:
        raise InputError(f"The growth series need at least two years between {np.min(PERIODS)} and {np.max(PERIODS)}.")
    rows = [{"period": period, "years": len(part), **part.std()} for period, part in within.items()]
    return pd.DataFrame(rows)


def table_4_data(gdp: Artefact) -> Output:
    found = deviations(100 * by_year(gdp.read("growth"))[["home"]])
    shown = found.set_axis(["Period", "Years", "Standard deviation, points"], axis=1)
    return Output(
        data={"deviations": found},
        units={"home": "percentage points"},
        summary=dict(zip(found["period"], found["home"], strict=True)),
        tables=[Table("Table 4, first column: home's actual GDP growth", shown)],
        ours=dict(zip(found["period"], found["home"], strict=True)),
    )


def table_4(elasticities: Artefact, tfp: Artefact, gdp: Artefact) -> Output:
    countries = elasticities.read("countries").set_index("country")
    induced = {
        name: induced_growth(countries, by_year(series.read("growth")), per_gdp=series is gdp)
        for name, series in (("Foreign TFP", tfp), ("Foreign GDP", gdp))
    }
    everyone = {name: countries[name].iloc[0] for name in ("n_firms", "top_share")}
    found = pd.concat({name: deviations(part) for name, part in induced.items()}, names=["shocks"])
    found = found.reset_index("shocks").reset_index(drop=True)
    shown = found.drop(columns="slack").assign(share=found["granular"] / found["gdp"])
    shown = shown.set_axis(["Shocks", "Period", "Years", *PARTS.values(), "Granular / GDP"], axis=1)
    if found["slack"].any():
        shown["Slack"] = found["slack"]
    cases = found.set_index("in standard deviation (" + found["shocks"] + ", " + found["period"] + ")")
    check_slacks(cases)
    notes = (
        "Standard deviations in percentage points, to first order (B.18 to B.20). A country without a figure in some "
        "year, and the rest of the world in all, takes the mean of the others, weighted by value added."
    )
    ours = {
        f"{row['shocks']}, {row['period']}, {name}": row[part]
        for _, row in found.iterrows()
        for part, name in PARTS.items()
    }
    output = Output(
        data={
            "deviations": found.assign(**everyone),
            "years": pd.concat(induced, names=["shocks"]).reset_index().assign(**everyone),
        },
        units=dict.fromkeys([*PARTS, "slack"], "percentage points"),
        summary=ours,
        tables=[Table("Table 4: GDP growth induced by other countries", shown, notes)],
        ours=ours,
        cells=[Cells(table, [*PARTS, "slack"]) for table in ("deviations", "years")],
    )
    return labelled_like(elasticities, output, cases["slack"])

"""Caliendo and Parro's tables beside the printed ones. Their welfare is one step, not the exact change."""

import pandas as pd

from gtrade.papers.printed import rounding
from gtrade.report.charts import Chart
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.shipped import shipped

MEMBERS = ("MEX", "CAN", "USA")
TABLES = {
    "2": ("nafta", "NAFTA's tariff cuts"),
    "5": ("nafta", "NAFTA's members' imports from each other"),
    "7": ("world_2005", "The world's tariff cuts, 1993 to 2005"),
    "A3": ("nafta", "NAFTA's tariff cuts, for other countries"),
    "A4": ("nafta_deficits", "NAFTA's tariff cuts, with deficits"),
}
HEADINGS = {
    "cp_welfare": "One-step welfare",
    "cp_terms_of_trade": "Terms of trade",
    "cp_volume_of_trade": "Volume of trade",
    "real_wage": "Real wage",
    **{f"imports_from_{member}": f"From {member}" for member in MEMBERS},
}
NOTES = "In percent, with the printed number in brackets wherever ours does not round to it."
ONE_STEP = " The paper's welfare is one step at base weights; exact welfare is the change in real income."


def comparison(results: pd.DataFrame) -> Output:
    """`results` has the columns of `HEADINGS` and exact `welfare`, by scenario and country."""
    wide = pd.read_csv(shipped("gtrade/papers/policy/printed.csv"), dtype=str)
    numbers = wide.melt(["table", "country"], var_name="quantity", value_name="printed", ignore_index=False).dropna()
    numbers = numbers.sort_index(kind="stable", ignore_index=True)
    numbers["scenario"] = [TABLES[table][0] for table in numbers["table"]]
    cells = pd.MultiIndex.from_frame(numbers[["scenario", "country", "quantity"]])
    numbers["ours"] = results[list(HEADINGS)].stack().reindex(cells).to_numpy()
    numbers["reproduced"] = (numbers["ours"] - numbers["printed"].astype(float)).abs() <= numbers["printed"].map(
        rounding
    )
    hits, nafta = int(numbers["reproduced"].sum()), results.loc["nafta"].loc[list(MEMBERS)]
    mexico, both = nafta.loc["MEX"], {"cp_welfare": "One step", "welfare": "Exact"}
    return Output(
        data={"numbers": numbers, "countries": results[["welfare", *HEADINGS]].reset_index()},
        units=dict.fromkeys(["printed", "ours", "welfare", *HEADINGS], "percent"),
        summary={
            "reproduced": hits,
            "printed": len(numbers),
            "missed": numbers[~numbers["reproduced"]].drop(columns="reproduced").to_dict("records"),
            "countries": nafta[["welfare", "cp_welfare", "real_wage"]].to_dict("index"),
        },
        tables=[_table(name, numbers[numbers["table"] == name], results) for name in TABLES],
        answer=f"{hits} of Caliendo and Parro's {len(numbers)} printed numbers are reproduced to the last digit. NAFTA "
        f"changes Mexico's welfare by {mexico['cp_welfare']:+.2f}% in their one step, and by "
        f"{mexico['welfare']:+.3f}% exactly.",
        charts=[Chart("Welfare from NAFTA's tariff cuts", nafta[list(both)].rename(columns=both), unit="%")],
    )


def _table(name: str, numbers: pd.DataFrame, results: pd.DataFrame) -> Table:
    scenario, title = TABLES[name]
    digits = len(numbers["printed"].iloc[0].partition(".")[2])
    text = [f"{row.ours:z.{digits}f}" + ("" if row.reproduced else f" [{row.printed}]") for row in numbers.itertuples()]
    wide = numbers.assign(text=text).pivot(index="country", columns="quantity", values="text")
    shown = wide.loc[numbers["country"].unique(), [quantity for quantity in HEADINGS if quantity in wide]]
    if of_welfare := "cp_welfare" in shown:
        shown["Exact welfare"] = results.loc[scenario]["welfare"]
    shown = shown.rename(columns=HEADINGS).rename_axis("Country").reset_index()
    return Table(f"Table {name}: {title}", shown, NOTES + ONE_STEP * of_welfare, digits=3, name=f"table_{name.lower()}")

"""Tables 16 to 21: real wages and real income with fixed links."""

import pandas as pd

from gtrade.numerics.arrays import ratio
from gtrade.papers.network.exhibits.exhibit import MODEL_NAMES, Entry, by_sector, price_change, tabulate
from gtrade.papers.network.release import WHOLE_SAMPLE, sector_sums
from gtrade.report.output import Output, support
from gtrade.storage.artefact import Artefact


def table_16(scenarios: Artefact) -> Output:
    baseline, firms = _models(scenarios).loc["baseline"], scenarios.read("firms")
    terms_of_trade = baseline["linear_wage"] - scenarios.summary["size"]
    direct = firms["direct_import_share"] @ firms["household_sales"] / firms["household_sales"].sum()
    contents = {"Total": baseline["icd"], "Direct": direct, "Indirect": baseline["icd"] - direct}
    entries = [
        Entry("Real wage", part, terms_of_trade * content, scenarios.summary["support"])
        for part, content in contents.items()
    ]
    notes = f"First-order change after {_event(scenarios)}, from firms' own imports and from their suppliers'."
    return tabulate("Table 16: direct and indirect effects on the real wage", "", entries, notes, sums=WHOLE_SAMPLE)


def table_17(scenarios: Artefact) -> Output:
    models = _models(scenarios)
    rows = {
        "Wage less foreign price": models["linear_wage"] - scenarios.summary["size"],
        "Import content of demand": models["icd"],
        "Real wage": models["linear_real_wage"],
    }
    notes = f"First-order changes after {_event(scenarios)}. The last row is the product of the other two."
    return tabulate(
        "Table 17: the real wage by equation (20)", "", _by_model(scenarios, rows), notes, sums=WHOLE_SAMPLE
    )


def table_18(scenarios: Artefact) -> Output:
    summary, entries = scenarios.summary, []
    assumptions = {
        "No imports in exports": summary["imports_over_value_added"],
        "Same content as at home": summary["imports_over_final_sales"],
    }
    for column, openness in assumptions.items():
        rows = {"Terms of trade": -summary["size"], "Import ratio": openness, "Real wage": -summary["size"] * openness}
        entries += [Entry(row, column, value, summary["support"]) for row, value in rows.items()]
    notes = (
        f"After {_event(scenarios)}, with perfect competition and a fixed wage. The ratio is of imports to value "
        "added in the first column, and to value added plus exports in the second."
    )
    return tabulate("Table 18: the real wage on the back of an envelope", "", entries, notes, sums=WHOLE_SAMPLE)


def table_19(scenarios: Artefact) -> Output:
    firms = scenarios.read("firms")
    firms["part"] = firms["baseline_linear_cost"] * firms["household_sales"] / firms["household_sales"].sum()
    entries = [
        Entry(sector, "Price index", own["part"].sum(), support(own["part"])) for sector, own in by_sector(firms)
    ]
    notes = f"Each sector's part in the first-order change after {_event(scenarios)}."
    # By equation (12), a part is a mix of the sector's household sales and of their import content, Table 15's ICD.
    wage, size = _models(scenarios).loc["baseline", "linear_wage"], scenarios.summary["size"]
    firms["ICD"] = firms["household_sales"] * ratio(firms["baseline_linear_cost"] - wage, size - wage).round(10)
    records = firms[["firm_id", "broad_sector", "household_sales", "ICD"]]
    sums = sector_sums("Price index", {name: name for name in ("household_sales", "ICD")})
    title = "Table 19: the price index by sector"
    return tabulate(title, "Sector", entries, notes, totals=True, sums=sums, records=records)


def table_20(scenarios: Artefact) -> Output:
    models = _models(scenarios)
    rows = {"Foreign price": models["real_income"], "Autarky": models["autarky_real_income"]}
    notes = f"After {_event(scenarios)}, and in autarky, which needs ρ > 1."
    return tabulate("Table 20: gross changes in real income", "", _by_model(scenarios, rows), notes, sums=WHOLE_SAMPLE)


def table_21(scenarios: Artefact) -> Output:
    models, weight = _models(scenarios), scenarios.summary["labor_share_of_spending"]
    rows = {
        "Wages over spending": pd.Series(weight, models.index),
        "(1) Wage": models["linear_wage"],
        "(2) Profits on domestic sales": models["linear_domestic_profits"],
        "(3) Profits on exports": models["linear_export_profits"],
        "(4) Price index": models["linear_price_index"],
        "Real income": models["linear_real_income"],
    }
    notes = f"First-order changes after {_event(scenarios)}. Real income is (1) × the first row + (2) + (3) − (4)."
    return tabulate("Table 21: real income by equation (33)", "", _by_model(scenarios, rows), notes, sums=WHOLE_SAMPLE)


def _models(scenarios: Artefact) -> pd.DataFrame:
    return scenarios.read("models").set_index("model")


def _by_model(scenarios: Artefact, rows: dict[str, pd.Series]) -> list[Entry]:
    sample = scenarios.summary["support"]
    return [
        Entry(row, MODEL_NAMES[model], value, sample) for row, values in rows.items() for model, value in values.items()
    ]


def _event(scenarios: Artefact) -> str:
    return price_change(scenarios.summary["size"])

"""Figures 1 to 8, from the model's fit."""

import pandas as pd

from gtrade.matching import figures
from gtrade.report.output import Cells, Output
from gtrade.storage.artefact import Artefact

SERIES = ["data", "model"]
SUPPORT = ["n_firms", "top_share"]


def figure_1(fit: Artefact) -> Output:
    rows = _rows(fit, "exporters")
    return Output(
        data={"exporters": rows},
        figure=figures.against_size(rows, f"Exporters from {fit.summary['home']}"),
        caption="Larger markets attract more exporters, but less than in proportion. Both scales are logarithmic.",
        cells=[Cells("exporters", SERIES)],
    )


def figure_2(fit: Artefact) -> Output:
    rows = _rows(fit, "relationships")
    rows[SERIES] = rows[SERIES].div(rows["market_share"], axis=0)
    return Output(
        data={"relationships": rows},
        units=dict.fromkeys(SERIES, "relationships over market share"),
        figure=figures.against_size(rows, "Relationships over market share"),
        caption="The estimation conditions on relationships, so the model fits them exactly.",
        cells=[Cells("relationships", SERIES)],
    )


def figure_3(fit: Artefact) -> Output:
    means, percentiles = _rows(fit, "buyers_per_exporter"), _rows(fit, "buyers_percentile")
    followed, hub = _followed(fit, "buyers_in_hub"), fit.summary["hub"]
    return Output(
        data={"means": means, "percentiles": percentiles, "buyers_in_hub": followed},
        figure=figures.buyers_per_exporter(means, percentiles, followed, hub),
        caption=(
            "The typical exporter has one or two buyers in a market, and a few have very many. In panel (d), those "
            f"that reach a less popular market have lower costs, and so more buyers in {hub}."
        ),
        # A percentile is one firm's own count.
        cells=[Cells("means", SERIES, drawn=False), _followed_cells("buyers_in_hub", drawn=False)],
    )


def figure_4(fit: Artefact) -> Output:
    means, shares, hub = _rows(fit, "sellers_per_buyer"), _rows(fit, "sellers_share"), fit.summary["hub"]
    shares = shares[shares["destination"] == hub]
    return Output(
        data={"means": means, "shares": shares},
        figure=figures.sellers_per_buyer(means, shares, hub),
        caption=f"Sellers from {fit.summary['home']}, among the buyers that have at least one.",
        cells=[Cells("means", SERIES), Cells("shares", ["data"], totals=[[]])],
    )


def figure_5(fit: Artefact) -> Output:
    shares, summary = _rows(fit, "labor_share"), fit.summary
    caption = f"This needs a row for {summary['home']}, with its value-added share, among the destinations."
    if len(shares):
        caption = (
            f"Producers in {summary['home']} differ in how many subtasks they find a supplier for. The model's labour "
            f"share has a mean of {summary['labor_share_mean']:.1%} and a standard deviation of "
            f"{summary['labor_share_deviation']:.1%}."
        )
    return Output(
        data={"shares": shares},
        units={"bin": "lower edge of the labour share, percent"},
        figure=figures.labor_shares(shares),
        caption=caption,
        cells=[Cells("shares", ["data"], totals=[[]])],
    )


def figure_6(fit: Artefact) -> Output:
    ease = fit.read("ease").merge(_rows(fit, "buyers_per_exporter")[["destination", *SUPPORT]])
    return Output(
        data={"ease": ease},
        figure=figures.ease_of_matching(ease),
        caption="Estimates with 95% intervals. The level of λ, and how it varies with market size, depend on φ.",
        cells=[Cells("ease", ["ease", "standard_error"])],
    )


def figure_7(fit: Artefact) -> Output:
    subtasks = fit.read("subtasks")
    estimated = subtasks["standard_error"].notna().any()
    return Output(
        data={"subtasks": subtasks},
        figure=figures.subtask_distribution(subtasks),
        caption="Estimates with 95% intervals." if estimated else "The data do not identify these shares.",
        cells=[Cells("subtasks", ["share", "standard_error"])],
    )


def figure_8(fit: Artefact) -> Output:
    followed, hub = _followed(fit, "sales_in_hub"), fit.summary["hub"]
    return Output(
        data={"sales_in_hub": followed},
        figure=figures.sales_per_buyer(followed, hub),
        caption=(
            f"Exporters that reach a less popular market are cheaper, and so sell more to each buyer in {hub}. "
            "The estimation does not use these moments."
        ),
        cells=[_followed_cells("sales_in_hub")],
    )


def _rows(fit: Artefact, statistic: str) -> pd.DataFrame:
    statistics = fit.read("statistics")
    return statistics[statistics["statistic"] == statistic].drop(columns="statistic").reset_index(drop=True)


def _followed(fit: Artefact, statistic: str) -> pd.DataFrame:
    """A statistic of the exporters that sell both in the hub and in each market, with their number."""
    counts = _rows(fit, "also_in_hub").set_index("destination")[SERIES]
    return _rows(fit, statistic).join(counts.add_suffix("_exporters"), on="destination")


def _followed_cells(table: str, drawn: bool = True) -> Cells:
    return Cells(table, [*SERIES, *(f"{series}_exporters" for series in SERIES)], drawn=drawn)

"""The figures, from what other jobs solved."""

import pandas as pd
from matplotlib.figure import Figure

from gtrade.numerics.arrays import ratio
from gtrade.report.output import Cells, Output
from gtrade.shocks import distributions
from gtrade.shocks.exhibits import figures
from gtrade.storage.artefact import Artefact

SHARES = ["value_added", "firms"]
SHARE_UNITS = {"firms": "share of firms", "value_added": "share of value added"}
LINES = "The line counts firms, and the circles weigh them by value added."


def figure_1(data: Artefact) -> Output:
    firms, sectors = data.read("firms"), data.read("sectors")
    traded = firms[firms["sector"].isin(sectors["code"][sectors["tradable"].astype(bool)])]
    samples = {
        "Exports": (ratio(traded["exports"], traded["sales"]), traded["value_added"].to_numpy()),
        "Imports": (ratio(firms["imports"], firms["input_purchases"]), firms["value_added"].to_numpy()),
    }
    bins = _stacked({name: distributions.share_bins(*sample) for name, sample in samples.items()})

    def above(panel: str, share: float, of: str) -> float:
        return float(bins[of][(bins["panel"] == panel) & (bins["up_to"] > share + 1e-9)].sum())

    ours = {
        "Tradable firms that do not export": 1 - above("Exports", 0, "firms"),
        "Tradable firms that export over half": above("Exports", 0.5, "firms"),
        "Value added of those that export over half": above("Exports", 0.5, "value_added"),
        "Firms that import": above("Imports", 0, "firms"),
        "Value added of those that import": above("Imports", 0, "value_added"),
        "Firms that import over 40%": above("Imports", 0.4, "firms"),
        "Value added of those that import over 40%": above("Imports", 0.4, "value_added"),
    }
    labels = {"Exports": "Exports, share of sales (tradable sectors)", "Imports": "Imports, share of input spending"}
    return Output(
        data={"bins": bins},
        units=SHARE_UNITS,
        summary=ours,
        figure=figures.cumulative_shares(bins, labels),
        caption=f"Cumulative distributions of trade intensity. {LINES}",
        ours=ours,
        cells=[Cells("bins", SHARES, totals=[["panel"]])],
    )


def figure_a1(calibration: Artefact) -> Output:
    firms, sectors = calibration.read("producers").query("firms > 0"), calibration.read("sectors")
    traded = firms["sector"].isin(sectors["code"][sectors["tradable"].astype(bool)])
    parts = {"Tradable sectors": firms[traded], "Non-tradable sectors": firms[~traded]}
    columns = ("labor_share", "observed_value_added")
    bins = _stacked(
        {name: distributions.share_bins(*(part[c].to_numpy() for c in columns)) for name, part in parts.items()}
    )
    return Output(
        data={"bins": bins},
        units=SHARE_UNITS,
        figure=figures.cumulative_shares(bins, dict.fromkeys(parts, "Labour, share of costs")),
        caption=f"Cumulative distributions of labour shares, as calibrated to the world table. {LINES}",
        cells=[Cells("bins", SHARES, totals=[["panel"]])],
    )


def figure_2(solved: Artefact) -> Output:
    firms = _productivity_shock(solved)
    growth, size = distributions.growth_bins(firms), distributions.size_bins(firms)
    return Output(
        data={"histogram": growth, "by_size": size},
        units=SHARE_UNITS
        | dict.fromkeys(["growth", "growth_from", "width"], "percent")
        | {"mean_weight": "share of GDP"},
        figure=figures.firm_responses(growth, size, solved.summary["world-tfp"]["gdp"]),
        caption=(
            "Growth of firms' real value added after a 10% world productivity shock. The outer bars take the tails. "
            "Each point is the mean of a bin of firms with about 5% of GDP; a rising line is the granular residual."
        ),
        cells=[
            Cells("histogram", SHARES, totals=[[]]),
            Cells("by_size", [*SHARES, "growth", "mean_weight"], totals=[[]]),
        ],
    )


def figure_3(solved: Artefact) -> Output:
    groups = distributions.by_trade_status(_productivity_shock(solved))
    domestic = groups.set_index("status").reindex(distributions.STATUSES).iloc[0]
    ours = {f"Domestic only, {name}": domestic[column] for column, name in figures.STATUS_BARS.items()}
    return Output(
        data={"groups": groups},
        units=SHARE_UNITS | {"contribution": "share of the change in GDP"},
        summary=ours,
        figure=figures.trade_status(groups),
        caption="Each group's part in the economy, and in its response to a 10% world productivity shock.",
        ours=ours,
        cells=[Cells("groups", [*SHARES, "contribution"], totals=[[]])],
    )


def figure_4(solved: Artefact) -> Output:
    countries = _countries(solved)
    ours = {f"{row.country}, GDP": row.gdp for row in countries.itertuples()}
    caption = "Home's GDP after a 10% productivity shock to each country, against its two parts. The line is at 45°."
    return _by_country(countries, ["gdp", "granular", "mean"], figures.country_responses(countries), caption, ours)


def figure_5(solved: Artefact) -> Output:
    countries = _countries(solved)
    ours = {"Correlation": countries["attenuation"].corr(countries["granular_share"])}
    ours |= {f"{row.country}, granular share": row.granular_share for row in countries.itertuples()}
    caption = (
        "For each country, GDP's response were trade with it equal across firms, over the baseline's, against "
        "the granular residual's share of the response. The line is a least-squares fit."
    )
    return _by_country(countries, ["attenuation", "granular_share"], figures.attenuation(countries), caption, ours)


def figure_6(solved: Artefact) -> Output:
    countries = _countries(solved)
    ours = {
        f"Correlation, {side}": countries[side].corr(countries["granular_share"]) for side in ("importing", "exporting")
    }
    caption = (
        "The granular residual's share of the response to each country, against the covariance of firms' size with "
        "their trade with it, both relative to the average. The lines are least-squares fits."
    )
    return _by_country(
        countries, ["granular_share", "importing", "exporting"], figures.size_bias(countries), caption, ours
    )


def figure_7(small: Artefact) -> Output:
    firm = small.read("path").query("sector == 'Tradable' and firm == 1")
    return Output(
        data={"firm": firm[["import_share", "influence", "relief", "gdp"]]},
        units={"import_share": "share of inputs", "influence": "elasticity", "relief": "percent", "gdp": "percent"},
        figure=figures.importing_more(firm),
        caption=(
            "One of two equal tradable firms takes over its sector's imports. Its influence is the elasticity of GDP "
            "to its productivity, and its exposure the fall in its costs after a 10% world productivity shock."
        ),
    )


def figure_8(influence: Artefact) -> Output:
    values = ["relative_influence", "relative_relief"]
    groups = influence.read("groups")[["group", *values, "n_firms", "top_share"]]
    return Output(
        data={"groups": groups},
        units=dict.fromkeys(values, "baseline over shared technology"),
        summary=groups.set_index("group")[values].to_dict(),
        figure=figures.influence_by_size(groups),
        caption=(
            "Each size group's share of all influence, and the fall in its costs after a 10% world productivity shock, "
            "relative to a model where the same firms all have their sector's labour and input shares."
        ),
        cells=[Cells("groups", values, totals=[[]])],
    )


def _stacked(panels: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(panels, names=["panel"]).reset_index("panel").reset_index(drop=True)


def _productivity_shock(solved: Artefact) -> pd.DataFrame:
    return solved.read("firms").rename(columns={"world-tfp": "growth"})


def _countries(solved: Artefact) -> pd.DataFrame:
    countries = solved.read("countries")
    return countries.assign(
        granular_share=countries["granular"] / countries["gdp"],
        attenuation=countries["gdp_homogeneous"] / countries["gdp"],
    )


def _by_country(
    countries: pd.DataFrame, values: list[str], figure: Figure, caption: str, ours: dict[str, float]
) -> Output:
    return Output(
        data={"countries": countries[["country", *values, "n_firms", "top_share"]]},
        units=dict.fromkeys(["gdp", "granular", "mean"], "percent"),
        summary=ours,
        figure=figure,
        caption=caption,
        ours=ours,
        cells=[Cells("countries", values)],
    )

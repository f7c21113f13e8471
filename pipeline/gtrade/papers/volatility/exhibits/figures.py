"""Figures of results that other jobs computed, and of Appendix F's model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gtrade.papers.volatility.exhibits.layouts import COMPONENT_NAMES, MARGIN_NAMES, SQUARED_PERCENT, UNITS, cells_of
from gtrade.report.figures import BLUE, GREEN, GREY, RED, panels
from gtrade.report.output import Output
from gtrade.settings.volatility import MarkupExample
from gtrade.storage.artefact import Artefact
from gtrade.volatility.markups import Pricing

SECTORS_DRAWN = 40

COLORS = ("black", BLUE, RED)


def over_time(result: Artefact) -> Output:
    table = result.read("yearly").filter(regex="^(year|sigma_.*|n_firms|top_share)$")
    caption = (
        "Each point is the standard deviation of growth over all years, with sales weights frozen at τ. The bands are "
        "95% intervals from (C.7); with fewer than about 50 years they are too narrow."
    )
    return _by_year(table, draw_over_time(table), caption)


def growth(result: Artefact) -> Output:
    table = result.read("margins").join(result.read("yearly").filter(like="growth_"))
    caption = (
        "Left: growth of total sales, of continuing units, and from entry, exit and trimming (A.1). Right: the "
        "weighted mean of continuing units' log growth and its two parts (6). A mean of logs lies below the log of a "
        "sum, so the aggregate on the right is below the intensive margin on the left."
    )
    return _by_year(table, draw_growth(table), caption)


def direct_and_link(result: Artefact) -> Output:
    table = result.read("yearly", ["year", "sigma_firm", "direct", "link", "herfindahl", "n_firms", "top_share"])
    caption = (
        "DIRECT adds up units' own variances with squared weights, so it follows concentration. LINK adds up the "
        "covariances between distinct units, a firm's other destinations included. Where shocks last, it is "
        "hump-shaped in τ even without linkages, since weights favour units that grew before τ."
    )
    return _by_year(table, draw_direct_and_link(table), caption)


def sector_pairs(result: Artefact) -> Output:
    sectors, pairs = result.read("sectors").query("weight > 0"), result.read("pairs")
    drawn = sectors.nlargest(SECTORS_DRAWN, "weight")["sector"]
    table = pairs[pairs["sector"].isin(drawn) & pairs["other"].isin(drawn)]
    caption = "The weighted covariances between firm shocks in two sectors, averaged over τ. Colors are on a log scale."
    caption += f" These are the {SECTORS_DRAWN} largest of {len(sectors)} sectors." * (len(sectors) > SECTORS_DRAWN)
    return Output(
        data={"pairs": table},
        units=UNITS,
        figure=draw_sector_pairs(table),
        caption=caption,
        cells=[cells_of("pairs", table, ["sector", "other"], totals=[["sector"], ["other"]])],
    )


def markups(example: MarkupExample) -> Output:
    productivity = np.geomspace(0.1, 10, 81)
    pricing = Pricing(1 / productivity, **dict(example))
    elasticities = ("markup_elasticity", "price_ratio_elasticity", "sales_elasticity")
    table = pd.DataFrame({"productivity": productivity, "markup": pricing.producer_price / pricing.marginal_cost})
    table = table.assign(**{name: getattr(pricing, name) for name in elasticities})
    return Output(
        data={"responses": table},
        units=dict.fromkeys(elasticities, "elasticity to the cost of the input bundle"),
        figure=draw_markups(table, example.theta),
        caption=(
            f"An illustration with θ = {example.theta:g}, κ = {example.kappa:g}, η = {example.eta:g} and c = 1. "
            "Equation (5) would count these differences in response as firm shocks, which is the reason for (12)."
        ),
    )


def draw_over_time(yearly: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, height=2.8, sharey=True)
    for axis, (component, name), color in zip(axes, COMPONENT_NAMES.items(), COLORS, strict=True):
        sigma, low, high = (100 * yearly[f"sigma_{component}{part}"] for part in ("", "_low", "_high"))
        axis.fill_between(yearly["year"], low, high, color=color, alpha=0.15, linewidth=0)
        axis.plot(yearly["year"], sigma, color=color)
        _year_axis(axis, name, "Year τ of the weights")
    axes[0].set(ylabel="Standard deviation of growth, %", ylim=(0, None))
    return figure


def draw_growth(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, sharey=True)
    shocks = {f"growth_{component}": name for component, name in COMPONENT_NAMES.items()}
    for axis, names, title in zip(axes, (MARGIN_NAMES, shocks), ("By margin", "By kind of shock"), strict=True):
        axis.axhline(0, color=GREY, linewidth=0.7)
        for (column, name), color in zip(names.items(), COLORS, strict=True):
            axis.plot(table["year"], 100 * table[column], color=color, label=name)
        _year_axis(axis, title, "Year")
        _legend_below(axis)
    axes[0].set_ylabel("Log growth, %")
    return figure


def draw_direct_and_link(yearly: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(1, 2)
    terms = {"Firm-specific": yearly["sigma_firm"] ** 2, "DIRECT": yearly["direct"], "LINK": yearly["link"]}
    left.axhline(0, color=GREY, linewidth=0.7)
    for (name, variance), color in zip(terms.items(), COLORS, strict=True):
        left.plot(yearly["year"], SQUARED_PERCENT * variance, color=color, label=name)
    left.set_ylabel("Variance, squared %")
    _year_axis(left, "The firm-specific variance", "Year τ of the weights")
    _legend_below(left)
    right.plot(yearly["year"], yearly["herfindahl"], color=GREEN)
    right.set(ylabel="Herfindahl index of units", ylim=(0, 1.1 * yearly["herfindahl"].max()))
    _year_axis(right, "Concentration", "Year τ of the weights")
    return figure


def draw_sector_pairs(pairs: pd.DataFrame) -> Figure:
    link = SQUARED_PERCENT * pairs.pivot(index="sector", columns="other", values="link")
    reach = float(link.abs().max(axis=None)) or 1.0
    figure, axis = panels(height=4.5)
    # A few pairs of large sectors would leave all others white on a linear scale.
    scale = SymLogNorm(10 ** np.floor(np.log10(reach) - 2), vmin=-reach, vmax=reach)
    image = axis.imshow(link, cmap="RdBu_r", norm=scale)
    labels = [code[:16] for code in link.index]
    axis.set_xticks(range(len(link)), labels, rotation=90, size=6.5)
    axis.set_yticks(range(len(link)), labels, size=6.5)
    axis.set(xlabel="Sector j", ylabel="Sector i")
    axis.grid(False)
    figure.colorbar(image, label="LINK of the pair, squared %", shrink=0.85, format="%g")
    return figure


def draw_markups(table: pd.DataFrame, theta: float) -> Figure:
    figure, (left, right) = panels(1, 2)
    for axis, column, constant in ((left, "markup", theta / (theta - 1)), (right, "sales_elasticity", 1 - theta)):
        axis.plot(table["productivity"], table[column], label="With a cost per unit")
        axis.axhline(constant, color=GREY, linestyle="--", linewidth=1, label="Iceberg costs alone")
        axis.set(xscale="log", xlabel="Productivity, 1/a")
    left.set(title="Markups", ylabel="Producer price over marginal cost")
    right.set(title="Response to a common cost shock", ylabel="Elasticity of sales")
    left.legend()
    return figure


def _by_year(table: pd.DataFrame, figure: Figure, caption: str) -> Output:
    cells = [cells_of("yearly", table, ["year"])]
    return Output(data={"yearly": table}, units=UNITS, figure=figure, caption=caption, cells=cells)


def _year_axis(axis: Any, title: str, label: str) -> None:
    axis.set(title=title, xlabel=label)
    axis.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axis.xaxis.set_major_formatter("{x:.0f}")


def _legend_below(axis: Any) -> None:
    axis.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3, handlelength=1, columnspacing=0.8)

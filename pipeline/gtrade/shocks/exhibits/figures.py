"""Figures 1 to 8 and A1."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gtrade.report.figures import BLUE, GREEN, GREY, ORANGE, RED, panels
from gtrade.shocks.distributions import SHARE_EDGES

STATUS_BARS = {
    "firms": "share of firms",
    "value_added": "share of value added",
    "contribution": "share of GDP's change",
}
GRANULAR_SHARE = "Granular residual / GDP change"
LABEL_ROOM = (0.13, 0.05)
"""The width and height that a country's code needs, as shares of the points' range."""


def cumulative_shares(bins: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """Figures 1 and A1."""
    figure, axes = panels(1, 2, sharey=True)
    for letter, ax, (panel, label) in zip("ab", axes, labels.items(), strict=True):
        own = bins[bins["panel"] == panel].set_index("up_to")[["firms", "value_added"]]
        cumulative = own.reindex(SHARE_EDGES, fill_value=0).cumsum()
        ax.plot(cumulative["firms"], color=RED, label="Unweighted")
        ax.plot(cumulative["value_added"], "o", color=BLUE, fillstyle="none", label="Weighted by value added")
        ax.set(title=f"({letter}) {panel}", xlabel=label, ylim=(0, 1.03))
    axes[0].set_ylabel("Cumulative share")
    axes[1].legend(loc="lower right")
    return figure


def firm_responses(histogram: pd.DataFrame, by_size: pd.DataFrame, gdp: float) -> Figure:
    """Figure 2."""
    figure, (left, right) = panels(1, 2)
    left.bar(histogram["growth_from"], 100 * histogram["firms"], histogram["width"], align="edge", color=BLUE)
    left.set(title="(a) Distribution", xlabel="Growth of value added, %", ylabel="Firms, %")
    right.plot(100 * by_size["mean_weight"], by_size["growth"], "o", color=BLUE, label="Mean of a size bin")
    right.axhline(gdp, color=RED, linestyle="--", linewidth=1.1, label="GDP")
    right.set(
        title="(b) By size", xscale="log", xlabel="Mean firm's share of GDP, %", ylabel="Growth of value added, %"
    )
    right.legend()
    return figure


def trade_status(groups: pd.DataFrame) -> Figure:
    """Figure 3."""
    figure, ax = panels()
    places = np.arange(len(groups))
    for shift, color, (column, label) in zip((-1, 0, 1), (BLUE, ORANGE, GREEN), STATUS_BARS.items(), strict=True):
        bars = ax.bar(
            places + 0.27 * shift, 100 * groups[column], 0.25, color=color, label=label[0].upper() + label[1:]
        )
        ax.bar_label(bars, fmt="{:z.0f}", fontsize=7.5, padding=1.5)
    ax.axhline(0, color=GREY, linewidth=0.7)
    ax.set(xticks=places, xticklabels=groups["status"], ylabel="Percent")
    ax.grid(axis="x", visible=False)
    ax.margins(y=0.1)
    figure.legend(loc="outside upper center", ncols=3, columnspacing=1.2, handlelength=1)
    return figure


def country_responses(countries: pd.DataFrame) -> Figure:
    """Figure 4."""
    figure, axes = panels(1, 2, height=3.4, sharex=True, sharey=True)
    for ax, part, name in zip(
        axes, ("granular", "mean"), ("(a) Granular residual", "(b) Unweighted mean"), strict=True
    ):
        ax.axline((0, 0), slope=1, color=GREY, linewidth=0.8)
        _labelled(ax, countries, "gdp", part, span=np.ptp(countries["gdp"]))
        ax.set(title=name, xlabel="Change in GDP, %")
    axes[0].set_ylabel("Part of that change, points")
    return figure


def attenuation(countries: pd.DataFrame) -> Figure:
    """Figure 5."""
    figure, ax = panels(height=3.6)
    _fitted(ax, countries, "granular_share", "attenuation")
    ax.set(xlabel=GRANULAR_SHARE, ylabel="GDP change, homogeneous / baseline")
    return figure


def size_bias(countries: pd.DataFrame) -> Figure:
    """Figure 6."""
    figure, axes = panels(1, 2, height=3.4, sharey=True)
    for letter, ax, side in zip("ab", axes, ("importing", "exporting"), strict=True):
        _fitted(ax, countries, side, "granular_share", f"({letter}) {side.capitalize()}. ")
        ax.set_xlabel(f"Covariance of size and {side} intensity")
    axes[0].set_ylabel(GRANULAR_SHARE)
    return figure


def importing_more(firm: pd.DataFrame) -> Figure:
    """Figure 7."""
    figure, (left, right) = panels(1, 2)
    left.plot(firm["import_share"], firm["influence"], color=BLUE)
    left.set(title="(a) Influence", ylabel="Elasticity of GDP to the firm's productivity")
    right.plot(firm["import_share"], firm["relief"], color=RED, linestyle="--")
    right.set(title="(b) Exposure", ylabel="Fall in marginal cost, %")
    for ax in (left, right):
        ax.set_xlabel("Imports, share of the firm's inputs")
    return figure


def influence_by_size(groups: pd.DataFrame) -> Figure:
    """Figure 8."""
    figure, ax = panels()
    ax.axhline(1, color=GREY, linewidth=0.8)
    ax.plot(groups["group"], groups["relative_influence"], "o-", color=BLUE, label="Influence on GDP")
    ax.plot(groups["group"], groups["relative_relief"], "s--", color=RED, label="Exposure to the shock")
    ax.set(xlabel="Firms, by value added within their sector", ylabel="Baseline / shared technology")
    ax.legend()
    return figure


def _fitted(ax: Axes, countries: pd.DataFrame, x: str, y: str, title: str = "") -> None:
    points = countries.dropna(subset=[x, y])
    if points[x].nunique() > 2:
        ends = np.array([points[x].min(), points[x].max()])
        ax.plot(ends, np.polyval(np.polyfit(points[x], points[y], 1), ends), color=RED, linewidth=1.1)
        title += f"Correlation {points[x].corr(points[y]):.2f}"
    ax.set_title(title)
    _labelled(ax, points, x, y)


def _labelled(ax: Axes, countries: pd.DataFrame, x: str, y: str, span: float | None = None) -> None:
    """Points, with the code of each whose label would not cover that of a country that matters more."""
    ax.plot(countries[x], countries[y], "o", color=BLUE, markersize=3)
    ax.margins(0.08)
    room = np.multiply(LABEL_ROOM, span or (countries[[x, y]].max() - countries[[x, y]].min()).to_numpy())
    taken: list[np.ndarray] = []
    for _, row in countries.sort_values("gdp", key=abs, ascending=False).iterrows():
        point = row[[x, y]].to_numpy(float)
        if all((abs(point - other) > room).any() for other in taken):
            ax.annotate(row["country"], (row[x], row[y]), xytext=(3, 2), textcoords="offset points", fontsize=6.5)
            taken.append(point)

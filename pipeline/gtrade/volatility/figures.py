"""Draw the tidy tables of `summaries`, and Appendices E and F."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gtrade.report.figures import BLUE, GREEN, GREY, RED, panels
from gtrade.volatility.tables import COMPONENT_NAMES, MARGIN_NAMES, SQUARED_PERCENT

COLORS = ("black", BLUE, RED)
BINS = 10


def over_time(yearly: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, height=2.8, sharey=True)
    for axis, (component, name), color in zip(axes, COMPONENT_NAMES.items(), COLORS, strict=True):
        sigma, low, high = (100 * yearly[f"sigma_{component}{part}"] for part in ("", "_low", "_high"))
        axis.fill_between(yearly["year"], low, high, color=color, alpha=0.15, linewidth=0)
        axis.plot(yearly["year"], sigma, color=color)
        _by_year(axis, name, "Year τ of the weights")
    axes[0].set(ylabel="Standard deviation of growth, %", ylim=(0, None))
    return figure


def growth(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, sharey=True)
    shocks = {f"growth_{component}": name for component, name in COMPONENT_NAMES.items()}
    for axis, names, title in zip(axes, (MARGIN_NAMES, shocks), ("By margin", "By kind of shock"), strict=True):
        axis.axhline(0, color=GREY, linewidth=0.7)
        for (column, name), color in zip(names.items(), COLORS, strict=True):
            axis.plot(table["year"], 100 * table[column], color=color, label=name)
        _by_year(axis, title, "Year")
        _legend_below(axis)
    axes[0].set_ylabel("Log growth, %")
    return figure


def direct_and_link(yearly: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(1, 2)
    terms = {"Firm-specific": yearly["sigma_firm"] ** 2, "DIRECT": yearly["direct"], "LINK": yearly["link"]}
    left.axhline(0, color=GREY, linewidth=0.7)
    for (name, variance), color in zip(terms.items(), COLORS, strict=True):
        left.plot(yearly["year"], SQUARED_PERCENT * variance, color=color, label=name)
    left.set_ylabel("Variance, squared %")
    _by_year(left, "The firm-specific variance", "Year τ of the weights")
    _legend_below(left)
    right.plot(yearly["year"], yearly["herfindahl"], color=GREEN)
    right.set(ylabel="Herfindahl index of units", ylim=(0, 1.1 * yearly["herfindahl"].max()))
    _by_year(right, "Concentration", "Year τ of the weights")
    return figure


def sector_pairs(pairs: pd.DataFrame) -> Figure:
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


def input_output(pairs: pd.DataFrame, fit: pd.Series) -> Figure:
    """Pairs on the left; on the right, their means in groups of equal weight, with the fitted line."""
    figure, (left, right) = panels(1, 2)
    pairs = pairs.sort_values("first_order")
    intensity, weight, link = pairs["first_order"], pairs["weight"], SQUARED_PERCENT * pairs["link"]
    left.scatter(intensity, link / weight, s=2 + 60 * weight / weight.max(), alpha=0.4, linewidths=0)
    left.set(title="Pairs of sectors", ylabel="Mean covariance of firm shocks, squared %")
    left.set_xscale("symlog", linthresh=1e-3)
    left.xaxis.set_major_formatter("{x:g}")
    sums = pd.DataFrame({"x": intensity * weight, "y": link, "weight": weight})
    sums = sums.groupby((BINS * (weight.cumsum() - weight / 2) / weight.sum()).astype(int)).sum()
    means = sums.div(sums["weight"], axis=0)
    right.plot(means["x"], means["y"], "o")
    right.plot(means["x"], SQUARED_PERCENT * (fit["intercept"] + fit["slope"] * means["x"]), color=RED)
    right.set_title("Means by tenth of the weight")
    for axis in (left, right):
        axis.axhline(0, color=GREY, linewidth=0.7)
        axis.set_xlabel("Input shares, both ways added")
    return figure


def markups(table: pd.DataFrame, theta: float) -> Figure:
    figure, (left, right) = panels(1, 2)
    for axis, column, constant in ((left, "markup", theta / (theta - 1)), (right, "sales_elasticity", 1 - theta)):
        axis.plot(table["productivity"], table[column], label="With a cost per unit")
        axis.axhline(constant, color=GREY, linestyle="--", linewidth=1, label="Iceberg costs alone")
        axis.set(xscale="log", xlabel="Productivity, 1/a")
    left.set(title="Markups", ylabel="Producer price over marginal cost")
    right.set(title="Response to a common cost shock", ylabel="Elasticity of sales")
    left.legend()
    return figure


def _by_year(axis: Any, title: str, label: str) -> None:
    axis.set(title=title, xlabel=label)
    axis.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axis.xaxis.set_major_formatter("{x:.0f}")


def _legend_below(axis: Any) -> None:
    axis.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3, handlelength=1, columnspacing=0.8)

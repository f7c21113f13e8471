"""Figures 1 to 8. As in the paper, crosses are data. Circles and lines are the model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from gtrade.matching.facts import bin_label
from gtrade.report.figures import BLUE, GREY, RED, panels

SIZE = "Market size (absorption, in the data's unit)"
SHARE = "Home country's market share (%)"
LABEL_STYLE: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "size": 6, "color": GREY}
# In points: the room that a three-letter label takes, and where its centre may go.
LABEL_ROOM = np.array([15, 7])
LABEL_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]) * (12.5, 7.5)


def against_size(rows: pd.DataFrame, label: str) -> Figure:
    """Figures 1 and 2."""
    figure, axes = panels()
    _compare(axes, rows, rows["absorption"], SIZE, label)
    return _labelled(figure, (axes, rows["absorption"], rows["data"], rows["destination"]))


def buyers_per_exporter(means: pd.DataFrame, percentiles: pd.DataFrame, followed: pd.DataFrame, hub: str) -> Figure:
    """Figure 3."""
    figure, ((mean, median), (top, conditional)) = panels(2, 2, height=2.8)
    _compare(mean, means, means["absorption"], SIZE, "Buyers per exporter", "(a) Mean")
    for axes, percent, title in ((median, 50, "(b) Median"), (top, 99, "(c) 99th percentile")):
        rows = percentiles[percentiles["bin"] == percent]
        _compare(axes, rows, rows["absorption"], SIZE, "Buyers per exporter", title, legend=False)
    median.set(yscale="linear", ylim=(0, None))
    median.yaxis.get_major_locator().set_params(integer=True)
    _follow(conditional, followed, hub, f"Mean buyers in {hub}", "(d) Of those who also sell elsewhere", legend=False)
    return _labelled(
        figure,
        (mean, means["absorption"], means["data"], means["destination"]),
        (conditional, followed["data_exporters"], followed["data"], followed["destination"]),
    )


def sellers_per_buyer(means: pd.DataFrame, shares: pd.DataFrame, hub: str) -> Figure:
    """Figure 4."""
    figure, (mean, spread) = panels(1, 2)
    _compare(mean, means, 100 * means["market_share"], SHARE, "Sellers per buyer", "(a) Mean")
    mean.set_yscale("linear")
    _bars(spread, shares)
    spread.set(title=f"(b) Distribution in {hub}", xlabel="Sellers per buyer", ylabel="Buyers (%)")
    return _labelled(figure, (mean, 100 * means["market_share"], means["data"], means["destination"]))


def labor_shares(shares: pd.DataFrame) -> Figure:
    """Figure 5."""
    figure, axes = panels()
    below = 100 * shares[["data", "model"]].cumsum().iloc[:-1]
    edges = shares["bin"].iloc[1:]
    axes.plot(edges, below["model"], "o-", color=BLUE, markerfacecolor="white", label="Model")
    if below["data"].notna().any():
        axes.plot(edges, below["data"], "x", color=RED, label="Data")
    axes.set(xlabel="Production labour's share of variable costs (%)", ylabel="Firms with a lower share (%)")
    axes.set(xlim=(0, None), ylim=(0, 102))
    axes.legend(loc="lower right")
    return figure


def ease_of_matching(ease: pd.DataFrame) -> Figure:
    """Figure 6."""
    figure, axes = panels()
    share, level = 100 * ease["market_share"], ease["ease"]
    factor = np.exp(1.96 * ease["standard_error"] / level)
    axes.vlines(share, level / factor, level * factor, color=BLUE, alpha=0.35, linewidth=0.8)
    axes.plot(share, level, "o", color=BLUE)
    _log_axes(axes, SHARE, "Ease of matching λ")
    return _labelled(figure, (axes, share, level, ease["destination"]))


def subtask_distribution(subtasks: pd.DataFrame) -> Figure:
    """Figure 7."""
    figure, axes = panels()
    places = np.arange(len(subtasks))
    axes.bar(places, 100 * subtasks["share"], color=BLUE)
    axes.errorbar(places, 100 * subtasks["share"], 196 * subtasks["standard_error"], fmt="none", color="black", lw=0.8)
    axes.set_xticks(places, subtasks["subtasks"].astype(str))
    axes.set(xlabel="Subtasks per task, m", ylabel="Firms (%)", ylim=(0, None))
    axes.xaxis.grid(False)
    return figure


def sales_per_buyer(followed: pd.DataFrame, hub: str) -> Figure:
    """Figure 8."""
    figure, axes = panels()
    _follow(axes, followed, hub, f"Sales per buyer in {hub} (mean = 1)")
    axes.set_yscale("linear")
    shown = "data" if followed["data"].notna().any() else "model"
    return _labelled(figure, (axes, followed[f"{shown}_exporters"], followed[shown], followed["destination"]))


def _compare(
    axes: Axes, rows: pd.DataFrame, x: pd.Series, xlabel: str, ylabel: str, title: str = "", legend: bool = True
) -> None:
    _points(axes, x, rows["model"], x, rows["data"], legend)
    _log_axes(axes, xlabel, ylabel, title)


def _follow(axes: Axes, rows: pd.DataFrame, hub: str, ylabel: str, title: str = "", legend: bool = True) -> None:
    _points(axes, rows["model_exporters"], rows["model"], rows["data_exporters"], rows["data"], legend)
    _log_axes(axes, f"Exporters to both {hub} and the labelled market", ylabel, title)


def _points(axes: Axes, model_x: pd.Series, model: pd.Series, data_x: pd.Series, data: pd.Series, legend: bool) -> None:
    axes.plot(model_x, model, "o", color=BLUE, markerfacecolor="none", markersize=5.5, label="Model")
    if data.notna().any():
        axes.plot(data_x, data, "x", color=RED, label="Data")
    if legend:
        axes.legend()


def _log_axes(axes: Axes, xlabel: str, ylabel: str, title: str = "") -> None:
    axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel, title=title)
    axes.margins(0.08)
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        steps = (1,) if high > 150 * low else (1, 2, 5) if high > 12 * low else (1, 1.5, 2, 3, 4, 6, 8)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:g}")
        axis.set_minor_locator(NullLocator())


def _bars(axes: Axes, shares: pd.DataFrame) -> None:
    places = np.arange(len(shares))
    if offset := 0.2 * shares["data"].notna().any():
        axes.bar(places - offset, 100 * shares["data"], 0.4, color=RED, label="Data")
    axes.bar(places + offset, 100 * shares["model"], 0.4, color=BLUE, label="Model")
    axes.set_xticks(places, [bin_label("sellers_share", edge) for edge in shares["bin"]])
    axes.xaxis.grid(False)
    axes.legend()


def _labelled(figure: Figure, *series: tuple[Axes, pd.Series, pd.Series, pd.Series]) -> Figure:
    """Name each point, on the first side where the name covers no point, name or axis. It may have no such side."""
    figure.draw_without_rendering()
    to_points = 72 / figure.dpi
    for axes, x, y, names in series:
        marks = np.vstack([axes.transData.transform(line.get_xydata()) for line in axes.lines]) * to_points
        corner, placed = np.array(axes.bbox.min) * to_points, np.empty((0, 2))
        for *point, name in pd.concat([x, y, names], axis=1).dropna().itertuples(index=False):
            for side in LABEL_SIDES:
                centre = axes.transData.transform(point) * to_points + side
                on_mark = (abs(marks - centre) < LABEL_ROOM / 2 + 2).all(axis=1).any()
                on_name = (abs(placed - centre) < LABEL_ROOM).all(axis=1).any()
                if not (on_mark or on_name or (centre - LABEL_ROOM / 2 < corner).any()):
                    axes.annotate(name, tuple(point), tuple(side), **LABEL_STYLE)
                    placed = np.vstack([placed, centre])
                    break
    return figure

"""The panels that Figures 1 to 8 are made of: data against the model, with labels that do not collide."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from gtrade.matching.facts import bin_label
from gtrade.report.figures import BLUE, GREY, RED

SIZE = "Market size (absorption, in the data's unit)"
SHARE = "Home country's market share (%)"
LABEL_STYLE: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center", "size": 6, "color": GREY}
# In points: the room that a three-letter label takes, and where its centre may go.
LABEL_ROOM = np.array([15, 7])
LABEL_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]) * (12.5, 7.5)


def compare(
    axes: Axes, rows: pd.DataFrame, x: pd.Series, xlabel: str, ylabel: str, title: str = "", legend: bool = True
) -> None:
    points(axes, x, rows["model"], x, rows["data"], legend)
    log_axes(axes, xlabel, ylabel, title)


def follow(axes: Axes, rows: pd.DataFrame, hub: str, ylabel: str, title: str = "", legend: bool = True) -> None:
    points(axes, rows["model_exporters"], rows["model"], rows["data_exporters"], rows["data"], legend)
    log_axes(axes, f"Exporters to both {hub} and the labelled market", ylabel, title)


def points(axes: Axes, model_x: pd.Series, model: pd.Series, data_x: pd.Series, data: pd.Series, legend: bool) -> None:
    axes.plot(model_x, model, "o", color=BLUE, markerfacecolor="none", markersize=5.5, label="Model")
    if data.notna().any():
        axes.plot(data_x, data, "x", color=RED, label="Data")
    if legend:
        axes.legend()


def log_axes(axes: Axes, xlabel: str, ylabel: str, title: str = "") -> None:
    axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel, title=title)
    axes.margins(0.08)
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        steps = (1,) if high > 150 * low else (1, 2, 5) if high > 12 * low else (1, 1.5, 2, 3, 4, 6, 8)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1000 else f"{value:g}")
        axis.set_minor_locator(NullLocator())


def bars(axes: Axes, shares: pd.DataFrame) -> None:
    places = np.arange(len(shares))
    if offset := 0.2 * shares["data"].notna().any():
        axes.bar(places - offset, 100 * shares["data"], 0.4, color=RED, label="Data")
    axes.bar(places + offset, 100 * shares["model"], 0.4, color=BLUE, label="Model")
    axes.set_xticks(places, [bin_label("sellers_share", edge) for edge in shares["bin"]])
    axes.xaxis.grid(False)
    axes.legend()


def labelled(figure: Figure, *series: tuple[Axes, pd.Series, pd.Series, pd.Series]) -> Figure:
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

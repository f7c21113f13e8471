"""Draw charts."""

import io
import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gtrade.report.charts import Chart
from gtrade.report.figures import GREY, panels, plain_log_labels

WIDTH = 4.4  # Inches for each chart.
LABEL_LENGTH = 30


class _Shown(Figure):
    """A figure that Jupyter shows whether or not pyplot was imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def draw(charts: Sequence[Chart]) -> Figure:
    """The charts side by side."""
    figure, axes = panels(1, len(charts), height=max(map(_height, charts)), kind=_Shown, squeeze=False)
    figure.set_figwidth(WIDTH * len(charts))
    for ax, chart in zip(axes[0], charts, strict=True):
        data = pd.DataFrame(chart.data).astype(float).rename(columns=_wrapped)
        (_bars if chart.kind == "bars" else _along_x)(ax, data, chart)
        if data.shape[1] > 1:
            ax.legend()
    plain_log_labels(figure)
    return figure


def _wrapped(label: object) -> str:
    return textwrap.fill(str(label), LABEL_LENGTH, max_lines=2, placeholder="…")


def _height(chart: Chart) -> float:
    wrapped = any(len(str(label)) > LABEL_LENGTH for label in chart.data.index)
    rows = len(chart.data) * max(1, 0.6 * pd.DataFrame(chart.data).shape[1], 1.75 * wrapped)
    return max(3.0, 1.0 + 0.17 * rows) if chart.kind == "bars" else 3.0


def _bars(ax: Axes, data: pd.DataFrame, chart: Chart) -> None:
    places, thickness = np.arange(len(data)), 0.8 / data.shape[1]
    for number, (name, values) in enumerate(data.items()):
        ax.barh(places - 0.4 + thickness * (number + 0.5), values, thickness, label=name)
    labels = list(map(_wrapped, data.index))
    ax.set(yticks=places, yticklabels=labels, xlabel=chart.unit, ylim=(len(data) - 0.4, -0.6))
    ax.set_title(textwrap.fill(chart.title, 50 - min(max(map(len, labels), default=0), 20)))
    ax.axvline(0, color=GREY, linewidth=0.7)
    ax.grid(axis="y", visible=False)
    ax.locator_params(axis="x", nbins=5)


def _along_x(ax: Axes, data: pd.DataFrame, chart: Chart) -> None:
    x = data.index.to_numpy(float)
    for name, values in data.items():
        if chart.kind == "histogram":
            width = np.gradient(x) if len(x) > 1 else 1
            ax.bar(x, values, width, label=name, alpha=1 if data.shape[1] == 1 else 0.55)
        else:
            ax.plot(x, values, "-" if chart.kind == "lines" else "o", label=name)
    ax.set(title=textwrap.fill(chart.title, 50), xlabel=data.index.name or "", ylabel=chart.unit)
    ax.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    if not chart.log_x and (x == x.round()).all():
        ax.xaxis.set_major_locator(MaxNLocator(7, integer=True))

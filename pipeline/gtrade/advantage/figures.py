"""Figures of simulated economies, each drawn from a tidy table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from gtrade.report.figures import BLUE, GREY, RED, panels

EXPORT_SHARE, EXPECTED_SHARE = "Realised export share Λ*", "Expected export share Φ*"
ADVANTAGE = "Fundamental advantage T/T*"
LEADER_SHARE = "Top firm's share of home firms' domestic sales"
GAIN = "Gain, % of the sector's spending"
OPAQUE: dict[str, Any] = {"loc": "upper left", "frameon": True, "framealpha": 1, "edgecolor": "none"}
PICKING_RULES = {"gain": "By gain in year 0", "home_share": "By home share", "fundamental": "By fundamentals"}


def one_economy(sectors: pd.DataFrame) -> Figure:
    """Figure 2."""
    figure, (left, right) = panels(1, 2)
    sectors = sectors.sort_values("advantage")
    dots: dict[str, Any] = {"s": 7, "alpha": 0.6, "linewidths": 0, "label": "A sector"}
    left.scatter(sectors["advantage"], sectors["export_share"], **dots)
    left.plot(sectors["advantage"], sectors["expected_export_share"], color=RED, label=EXPECTED_SHARE)
    left.set(xscale="log", xlabel=ADVANTAGE, ylabel=EXPORT_SHARE, title="(a) Exports, given fundamentals")
    left.legend(**OPAQUE)
    right.scatter(sectors["export_share"], sectors["advantage"], **dots)
    right.plot(sectors["expected_export_share"], sectors["advantage"], color=RED)
    right.set(yscale="log", xlabel=EXPORT_SHARE, ylabel=ADVANTAGE, title="(b) Fundamentals, given exports")
    return figure


def export_share_bands(bands: pd.DataFrame, marks: Mapping[str, pd.Series]) -> Figure:
    """Figure 3."""
    figure, axes = panels(1, 2)
    layouts = {
        "expected": {"xlabel": EXPECTED_SHARE, "ylabel": EXPORT_SHARE, "title": "(a) Exports, given fundamentals"},
        "realised": {"xlabel": EXPORT_SHARE, "ylabel": EXPECTED_SHARE, "title": "(b) Fundamentals, given exports"},
    }
    for panel, (given, layout) in zip(axes, layouts.items(), strict=True):
        own = bands[bands["given"] == given]
        _fan(panel, own)
        panel.plot(own["x"], own["x"], color=RED, label="Continuous model")
        for mark in marks[given]:
            panel.axvline(mark, color=GREY, linestyle=":", linewidth=0.9)
        panel.set(**layout)
    axes[0].legend(**OPAQUE)
    return figure


def export_deciles(deciles: pd.DataFrame) -> Figure:
    """Figure 4."""
    figure, (left, right) = panels(1, 2)
    left.bar(deciles["decile"], 100 * deciles["granular_sectors"])
    left.set(ylabel="Sectors with Γ* > Φ*, %", title="(a) Granular sectors")
    right.bar(deciles["decile"] - 0.2, 100 * deciles["exports"], 0.4, label="All exports")
    right.bar(deciles["decile"] + 0.2, 100 * deciles["granular_exports"], 0.4, label="Granular part")
    right.set(ylabel="Share of the country's exports, %", title="(b) Exports")
    right.legend()
    for panel in (left, right):
        panel.set(xlabel="Decile of the export share Λ*", xticks=deciles["decile"])
    return figure


def leader_exit(bands: pd.DataFrame, one_draw: pd.DataFrame) -> Figure:
    """Figure 6."""
    figure, panel = panels(height=3.4)
    _fan(panel, bands)
    panel.scatter(
        one_draw["residual"], one_draw["percentiles_lost"], s=5, color=GREY, linewidths=0, label="One economy"
    )
    panel.set(xlabel="Granular residual Γ*", ylabel="Percentiles of export share lost")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def trade_elasticities(density: pd.DataFrame, bands: pd.DataFrame, theta: float, aggregate: float) -> Figure:
    """Figure 7."""
    figure, (left, right) = panels(1, 2)
    left.plot(density["elasticity"], density["density"], label="Sectors")
    left.axvline(theta, color=RED, label="θ")
    left.axvline(aggregate, color=GREY, linestyle="--", label="Aggregate")
    left.set(xlabel="Trade elasticity", ylabel="Density", title="(a) Distribution")
    left.legend(**OPAQUE)
    _fan(right, bands)
    right.axhline(theta, color=RED)
    right.set(xlabel=LEADER_SHARE, ylabel="Trade elasticity", title="(b) By the top firm's share")
    right.legend(loc="lower left")
    return figure


def sectoral_gains(bands: pd.DataFrame, label: str) -> Figure:
    """Figures 8 and 9."""
    figure, axes = panels(1, 2)
    titles = {"small": "(a) Small liberalisation", "full": "(b) From autarky"}
    for panel, (episode, title) in zip(axes, titles.items(), strict=True):
        _fan(panel, bands[bands["episode"] == episode])
        panel.set(xlabel=label, ylabel=GAIN, title=title)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def gains_over_time(paths: pd.DataFrame) -> Figure:
    """Figure 10."""
    figure, panel = panels()
    for rule, label in PICKING_RULES.items():
        own = paths[paths["rule"] == rule]
        panel.plot(own["year"], own["gain"], label=label)
        spread = 2 * own["standard_error"]
        panel.fill_between(own["year"], own["gain"] - spread, own["gain"] + spread, alpha=0.15, linewidth=0)
    panel.set(xlabel="Years since the sectors were picked", ylabel="Yearly gain, over the best pick's in year 0")
    panel.legend()
    return figure


def continuous_shares(curves: pd.DataFrame) -> Figure:
    """Figure A1."""
    figure, panel = panels()
    for sigma, own in curves.groupby("sigma"):
        panel.plot(own["advantage"], own["export_share"], label=f"σ = {sigma:g}".replace("inf", "∞"))
    panel.set(xscale="log", xlabel="Comparative advantage a/a*", ylabel="Export share Φ*")
    panel.set_xticks([0.2, 0.5, 1, 2, 5], ["0.2", "0.5", "1", "2", "5"])
    panel.minorticks_off()
    panel.legend()
    return figure


def _fan(panel: Any, bands: pd.DataFrame) -> None:
    panel.plot(bands["x"], bands["mean"], color=BLUE, label="Mean")
    for low, high, alpha in ((25, 75, 0.3), (5, 95, 0.13)):
        edges = bands[f"p{low}"], bands[f"p{high}"]
        panel.fill_between(bands["x"], *edges, color=BLUE, alpha=alpha, linewidth=0, label=f"Percentiles {low}–{high}")

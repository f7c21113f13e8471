"""Firms gathered into bins and groups, for Figures 1 to 3 and A1. Each row says how many firms stand behind it."""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats

SHARE_EDGES = np.linspace(0, 1, 51)
SIZE_BINS, GROWTH_BINS = 20, 60
STATUSES = ["Domestic only", "Exporter only", "Importer only", "Both"]


def share_bins(share: Floats, value_added: Floats) -> pd.DataFrame:
    """The part of `firms` and of `value_added` whose share is in the bin that ends at `up_to`. Zero has its own."""
    return _grouped(pd.DataFrame({"weight": value_added}), pd.Series(share_bin(share), name="up_to"))


def share_bin(share: Floats) -> Floats:
    return np.asarray(SHARE_EDGES[np.searchsorted(SHARE_EDGES, np.clip(share, 0, 1))])


def growth_bins(firms: pd.DataFrame) -> pd.DataFrame:
    """A histogram of `growth`, with round edges. Its outer bins take the tails."""
    lower, width = growth_bin(firms)
    return _grouped(firms, lower).assign(width=width).drop(columns=["growth", "contribution"])


def growth_bin(firms: pd.DataFrame) -> tuple[pd.Series, float]:
    """Where each firm's bin begins, and the bins' width."""
    low, high = firms["growth"].quantile([0.001, 0.999])
    width = float(f"{max(high - low, 1e-6) / GROWTH_BINS:.1g}")
    return (width * np.floor(firms["growth"].clip(low, high) / width)).rename("growth_from"), width


def size_bins(firms: pd.DataFrame) -> pd.DataFrame:
    """Bins that hold equal shares of GDP, where firms allow: bins of equal count would hide the firms that matter."""
    bins = _grouped(firms, size_bin(firms))
    return bins.assign(mean_weight=bins["value_added"] / bins["n_firms"]).drop(columns="contribution")


def size_bin(firms: pd.DataFrame) -> pd.Series:
    ranked = firms["weight"].sort_values(kind="stable")
    return ((ranked.cumsum() - ranked) / ranked.sum() * SIZE_BINS).astype(int).reindex(firms.index).rename("bin")


def by_trade_status(firms: pd.DataFrame) -> pd.DataFrame:
    """Each status's part of `firms`, of `value_added`, and of the change in GDP, its `contribution`."""
    return _grouped(firms, status_of(firms)).drop(columns="growth")


def status_of(firms: pd.DataFrame) -> pd.Series:
    status = pd.Categorical.from_codes(1 * firms["exporter"] + 2 * firms["importer"], STATUSES)
    return pd.Series(status, firms.index, name="status")


def _grouped(firms: pd.DataFrame, key: pd.Series) -> pd.DataFrame:
    weight = firms["weight"].groupby(key)
    columns = {"firms": weight.size() / len(firms), "value_added": weight.sum() / firms["weight"].sum()}
    if "growth" in firms:
        points = firms["weight"] * firms["growth"]
        columns["growth"] = firms["growth"].groupby(key).mean()
        columns["contribution"] = points.groupby(key).sum() / points.sum()
    return pd.DataFrame(columns | {"n_firms": weight.size(), "top_share": weight.max() / weight.sum()}).reset_index()

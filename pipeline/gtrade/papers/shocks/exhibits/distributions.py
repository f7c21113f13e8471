"""Firms gathered into bins and groups, for Figures 1 to 3 and A1. Each row says how many firms stand behind it."""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats

SHARE_EDGES = np.linspace(0, 1, 51)
SIZE_BINS, GROWTH_BINS = 20, 60
STATUSES = ["Domestic only", "Exporter only", "Importer only", "Both"]


def share_bins(share: Floats, value_added: Floats) -> pd.DataFrame:
    """The part of `firms` and of `value_added` whose share is in the bin that ends at `up_to`. Zero has its own."""
    upper = SHARE_EDGES[np.searchsorted(SHARE_EDGES, np.clip(share, 0, 1))]
    return _grouped(pd.DataFrame({"weight": value_added}), pd.Series(upper, name="up_to"))


def growth_bins(firms: pd.DataFrame) -> pd.DataFrame:
    """A histogram of `growth`, with round edges. Its outer bins take the tails."""
    low, high = firms["growth"].quantile([0.001, 0.999])
    width = float(f"{max(high - low, 1e-6) / GROWTH_BINS:.1g}")
    lower = width * np.floor(firms["growth"].clip(low, high) / width)
    return _grouped(firms, lower.rename("growth_from")).assign(width=width).drop(columns=["growth", "contribution"])


def size_bins(firms: pd.DataFrame) -> pd.DataFrame:
    """Bins that hold equal shares of GDP, where firms allow: bins of equal count would hide the firms that matter."""
    ranked = firms.sort_values("weight", kind="stable")
    below = (ranked["weight"].cumsum() - ranked["weight"]) / ranked["weight"].sum()
    bins = _grouped(ranked, (below * SIZE_BINS).astype(int).rename("bin"))
    return bins.assign(mean_weight=bins["value_added"] / bins["n_firms"]).drop(columns="contribution")


def by_trade_status(firms: pd.DataFrame) -> pd.DataFrame:
    """Each status's part of `firms`, of `value_added`, and of the change in GDP, its `contribution`."""
    status = pd.Categorical.from_codes(1 * firms["exporter"] + 2 * firms["importer"], STATUSES)
    return _grouped(firms, pd.Series(status, firms.index, name="status")).drop(columns="growth")


def _grouped(firms: pd.DataFrame, key: pd.Series) -> pd.DataFrame:
    weight = firms["weight"].groupby(key)
    columns = {"firms": weight.size() / len(firms), "value_added": weight.sum() / firms["weight"].sum()}
    if "growth" in firms:
        points = firms["weight"] * firms["growth"]
        columns["growth"] = firms["growth"].groupby(key).mean()
        columns["contribution"] = points.groupby(key).sum() / points.sum()
    return pd.DataFrame(columns | {"n_firms": weight.size(), "top_share": weight.max() / weight.sum()}).reset_index()

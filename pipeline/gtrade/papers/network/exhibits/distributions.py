"""Histograms and smoothed means, as the paper's figures show them."""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, ratio

BINS = 40
POINTS, BANDWIDTH, PILOT_BANDWIDTH = 50, 0.01, 0.02
Z_95 = 1.959964


def histogram(values: Floats, edges: Floats | None = None) -> pd.DataFrame:
    """The number of firms in each bin, by default of a share."""
    edges = np.linspace(0, 1, BINS + 1) if edges is None else edges
    counts = np.histogram(np.clip(values, edges[0], edges[-1]), edges)[0]
    return pd.DataFrame(
        {"from": edges[:-1], "to": edges[1:], "firms": counts, "n_firms": counts, "top_share": ratio(1, counts)}
    )


def lower_edges(values: Floats, bins: pd.DataFrame) -> Floats:
    """The `from` of each value's bin in a `histogram`."""
    edges = bins["from"].to_numpy()
    return np.asarray(edges[np.searchsorted(edges[1:], values, side="right")])


def round_edges(values: Floats) -> Floats:
    """Bins with round ends that cover the values, so that no edge is a firm's own value."""
    low, high = values.min(), values.max()
    rough = max(high - low, 1e-4) / BINS
    width = min(w for w in np.array([1, 2, 2.5, 5, 10]) * 10 ** np.floor(np.log10(rough)) if w >= rough)
    return width * np.arange(np.floor(low / width), np.floor(high / width) + 2)


def local_mean(share: Floats, outcome: Floats) -> pd.DataFrame:
    """Figure 15's local polynomial of degree 0, with its 95% band; NaN where no firm is near.

    The kernel is Epanechnikov's with unit variance, and the outcome's variance is taken with the pilot bandwidth.
    """
    order = np.argsort(share)
    share, outcome = share[order], outcome[order]

    def near(point: float, bandwidth: float) -> tuple[Floats, Floats]:
        reach = bandwidth * 5**0.5
        window = slice(*np.searchsorted(share, [point - reach, point + reach]))
        weight = (1 - ((share[window] - point) / reach) ** 2).clip(min=0)
        return ratio(weight, weight.sum()), outcome[window]

    rows = []
    for point in np.linspace(0, 1, POINTS):
        (weight, values), (pilot, around) = near(point, BANDWIDTH), near(point, PILOT_BANDWIDTH)
        mean = weight @ values if weight.any() else np.nan
        margin = Z_95 * np.sqrt(pilot @ (around - pilot @ around) ** 2 * (weight @ weight))
        rows.append((point, mean, mean - margin, mean + margin, np.count_nonzero(weight), weight.max(initial=0)))
    return pd.DataFrame(rows, columns=["share", "mean", "lower", "upper", "n_firms", "top_share"])

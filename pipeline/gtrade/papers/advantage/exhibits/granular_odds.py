"""Section 5: how likely it is that a sector is granular, given its exports and its top firm."""

import numpy as np
import pandas as pd

from gtrade.advantage.granularity import is_granular
from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats

LOG_EXPORT_BANDWIDTH, LEADER_BANDWIDTH = 0.15, 0.03
MIN_NEIGHBOURS = 5
"""With less kernel weight than this many simulated sectors, the model says too little to give a probability."""


class GranularOdds:
    """Footnote 34's P(Γ* > Φ* | Λ*, s(1)), by Gaussian kernel regression on simulated sectors."""

    def __init__(self, sectors: pd.DataFrame) -> None:
        known = sectors[(sectors["export_share"] > 0) & sectors["leader_share"].notna()]
        if known.empty:
            raise InputError("No simulated sector both exports and sells at home. Lower fixed_cost or tau.")
        self._log_export, self._leader = np.log(known["export_share"].to_numpy()), known["leader_share"].to_numpy()
        self._granular = is_granular(known).to_numpy(float)

    def at(self, export_share: Floats, leader_share: Floats) -> Floats:
        """The probability for each sector: 0 if it exports nothing, NaN if no simulated sector is like it."""
        probability = np.zeros(len(export_share))
        for sector in np.flatnonzero(export_share > 0):
            weight = self._near_export(export_share[sector]) * self._near_leader(leader_share[sector])
            probability[sector] = _supported(weight @ self._granular, weight.sum())
        return probability

    def grid(self, export_share: Floats, leader_share: Floats) -> Floats:
        """The probability at every pair of values. (export shares, leader shares)"""
        rows, columns = self._near_export(export_share[:, None]), self._near_leader(leader_share[:, None])
        return _supported((rows * self._granular) @ columns.T, rows @ columns.T)

    def _near_export(self, share: Floats) -> Floats:
        return np.exp(-0.5 * ((np.log(share) - self._log_export) / LOG_EXPORT_BANDWIDTH) ** 2)

    def _near_leader(self, share: Floats) -> Floats:
        return np.exp(-0.5 * ((share - self._leader) / LEADER_BANDWIDTH) ** 2)


def observed_export_share(sectors: pd.DataFrame, income_ratio: float) -> pd.Series:
    """Λ* = X/(αY*) in data, where αY is domestic sales plus imports, and Y*/Y is the model's."""
    return sectors["exports"] / ((sectors["domestic_sales"] + sectors["imports"]) * income_ratio)


def _supported(granular: Floats, weight: Floats) -> Floats:
    return np.where(weight >= MIN_NEIGHBOURS, granular / np.maximum(weight, MIN_NEIGHBOURS), np.nan)

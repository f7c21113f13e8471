"""Aggregate volatility and its parts: equations (6) to (8) and (B.1), DIRECT and LINK."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gtrade.firms.panel.records import Panel, starts_run
from gtrade.numerics.arrays import Floats
from gtrade.settings.volatility import Method
from gtrade.volatility.growth import Growth, growth_rates
from gtrade.volatility.intervals import Deviation, standard_deviation
from gtrade.volatility.kernels import frozen_sums
from gtrade.volatility.shocks import Shocks, firm_traits, split_growth

COMPONENTS = ("aggregate", "sector", "firm")


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The two sums of (7), from which every variance follows."""

    panel: Panel
    method: Method
    growth: Growth
    shocks: Shocks
    common: Floats
    """Σ w_jn,τ-1 δ_jnt, with any heterogeneous responses. (τ, t)"""
    granular: Floats
    """Each sector's Σ w_fn,τ-1 ε_fnt. (sectors, τ, t)"""
    direct: Floats
    """Each sector's Σ w²_fn,τ-1 Var(ε_fn). (sectors, τ)"""
    squared_weights: Floats
    """Each sector's Σ w²_fn,τ-1. (sectors, τ)"""

    @property
    def sigma_aggregate(self) -> float:
        """σ_Aτ, averaged over τ."""
        return self.fixed("aggregate").value

    @property
    def sigma_sector(self) -> float:
        """σ_JNτ, averaged over τ."""
        return self.fixed("sector").value

    @property
    def sigma_firm(self) -> float:
        """σ_Fτ, averaged over τ."""
        return self.fixed("firm").value

    def series(self, component: str) -> Floats:
        """γ_At|τ of (7), or one of its sums. The diagonal is (6). (τ, t)"""
        firm = self.granular.sum(axis=0)
        return {"aggregate": self.common + firm, "sector": self.common, "firm": firm}[component]

    def fixed(self, component: str) -> Deviation:
        """The standard deviation with weights frozen, averaged over τ."""
        return standard_deviation(self.series(component), self.method.lags)

    def moving(self, component: str) -> Deviation:
        """The standard deviation of (B.1), with each year's own weights."""
        return standard_deviation(self.series(component).diagonal(), self.method.lags)

    def by_year(self) -> pd.DataFrame:
        """Equation (8) for each τ: sigma_aggregate² = sigma_sector² + sigma_firm² + covariance.

        sigma_firm² = direct + link. Each sigma has its `_error`, `_low`, `_high` and `_lags`.
        """
        columns: dict[str, Any] = {"year": self.growth.years}
        for component in COMPONENTS:
            found = [standard_deviation(series, self.method.lags) for series in self.series(component)]
            name = f"sigma_{component}"
            columns[name], columns[f"{name}_error"] = [one.value for one in found], [one.error for one in found]
            columns[f"{name}_low"], columns[f"{name}_high"] = np.transpose([one.interval for one in found])
            columns[f"{name}_lags"] = [one.lags for one in found]
        firm, direct = self.series("firm"), self.direct.sum(axis=0)
        return pd.DataFrame(columns).assign(
            covariance=2 * _covariance(self.common, firm),
            direct=direct,
            link=_covariance(firm, firm) - direct,
            herfindahl=self.squared_weights.sum(axis=0),
        )

    def moving_covariance(self) -> float:
        """COV of (B.1), which is twice the covariance: the paper leaves out the 2."""
        return float(2 * _covariance(self.common.diagonal(), self.series("firm").diagonal()))

    def link_by_pair(self, tau: int | None = None) -> Floats:
        """LINK_ij with the weights of one position in `growth.years`, or averaged over all. (sectors, sectors)

        It leaves out each unit's covariance with itself, and its sum over ordered pairs is LINK.
        """
        chosen = slice(None) if tau is None else [tau]
        sums, direct = self.granular[:, chosen], self.direct[:, chosen]
        centred = (sums - sums.mean(axis=2, keepdims=True)).reshape(len(sums), -1)
        return np.asarray(centred @ centred.T / (sums.shape[1] * (sums.shape[2] - 1)) - np.diag(direct.mean(axis=1)))


def decompose(panel: Panel, **options: Any) -> Decomposition:
    """Split the panel's growth into shocks and weigh them. `options` are the fields of `settings.volatility.Method`.

    A unit or cell without a growth rate in t has a shock of 0 there. That keeps (8) and DIRECT + LINK exact
    in an unbalanced panel, which covariances over overlapping years would not.
    """
    method = Method(**options)
    panel = panel.in_periods(method.period_years)
    growth = growth_rates(panel, panel.rows_in(method.subset), method.trim)
    traits = firm_traits(panel, growth, method.characteristics) if method.responses == "heterogeneous" else []
    shocks = split_growth(growth, traits)
    bounds = np.append(np.flatnonzero(starts_run(growth.firm, growth.destination)), len(growth.rate))

    def weigh(shock: Floats) -> tuple[Floats, Floats, Floats]:
        return frozen_sums(
            bounds, growth.sector, growth.time, growth.weight, shock, len(panel.sectors), len(growth.years)
        )

    common = shocks.cell_weight.T @ shocks.common
    if shocks.response is not None:
        common += weigh(shocks.response)[0].sum(axis=0)
    return Decomposition(panel, method, growth, shocks, common, *weigh(shocks.idiosyncratic))


def _covariance(first: Floats, second: Floats) -> Floats:
    """Over the last axis."""
    return np.asarray(((first - first.mean(axis=-1, keepdims=True)) * second).sum(axis=-1) / (first.shape[-1] - 1))

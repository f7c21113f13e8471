"""Aggregate volatility and its parts: equations (6) to (8) and (B.1), DIRECT and LINK."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gtrade.errors import InputError, suggest
from gtrade.firms.panel.read import read_panel
from gtrade.firms.panel.records import Panel, starts_run
from gtrade.numerics.arrays import Floats, ratio
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table
from gtrade.settings.arguments import validated
from gtrade.settings.volatility import Method
from gtrade.volatility.doubts import warn_of_doubts
from gtrade.volatility.growth import Growth, growth_rates
from gtrade.volatility.intervals import Deviation, standard_deviation
from gtrade.volatility.kernels import frozen_sums
from gtrade.volatility.shocks import Shocks, firm_traits, split_growth

COMPONENTS = ("aggregate", "sector", "firm")
NAMES = {"aggregate": "Aggregate", "sector": "Sector-destination", "firm": "Firm-specific"}


@dataclass(frozen=True, eq=False)
class Decomposition(Result):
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
        if component not in COMPONENTS:
            raise InputError(f"There is no component {component!r}. {suggest(str(component), COMPONENTS)}")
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
        Sigmas are in log growth, and the variances in its square.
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

    def by_sector(self) -> pd.DataFrame:
        """Each sector's share of lagged sales and its parts of the firm-specific variance, averaged over τ.

        `direct`, `link_within` and `link_across` are in squared log growth, and add up to that variance.
        """
        link, sectors = self.link_by_pair(), self.panel.sectors
        return pd.DataFrame(
            {
                "sector": sectors,
                "weight": np.bincount(self.shocks.cell_sector, self.shocks.cell_weight.mean(axis=1), len(sectors)),
                "direct": self.direct.mean(axis=1),
                "link_within": link.diagonal(),
                "link_across": link.sum(axis=1) - link.diagonal(),
            }
        )

    def overview(self) -> Table:
        whole, years = self.sigma_aggregate, self.growth.years
        rows = [
            (name, 100 * found.value, 100 * found.error, float(ratio(found.value, whole, np.nan)))
            for name, found in zip(NAMES.values(), map(self.fixed, NAMES), strict=True)
        ]
        frame = pd.DataFrame(rows, columns=["Shocks", "St. dev., %", "St. error", "Relative SD"])
        notes = f"Weights are fixed, then averaged over τ. {len(self.growth.rate):,} growth rates."
        return Table(f"Volatility of sales growth, {years[0]} to {years[-1] + self.panel.span - 1}", frame, notes)

    def charts(self) -> list[Chart]:
        def percent(of: Callable[[str], Any], index: Any) -> pd.DataFrame:
            return 100 * pd.DataFrame({name: of(component) for component, name in NAMES.items()}, index)

        years, spread = pd.Index(self.growth.years, name="Year"), "St. dev. of growth, %"
        weights = percent(lambda c: [self.fixed(c).value, self.moving(c).value], ["Fixed weights", "Moving weights"])
        frozen = percent(lambda c: self.series(c).std(axis=1, ddof=1), years.rename("Year τ of the weights"))
        return [
            Chart("Volatility by kind of shock", weights.T, unit=spread),
            Chart(
                "Growth and its parts", percent(lambda c: self.series(c).diagonal(), years), "lines", "Log growth, %"
            ),
            Chart("Volatility with each year's weights", frozen, "lines", spread),
        ]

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


def decompose(panel: Panel | pd.DataFrame, **options: Any) -> Decomposition:
    """Split the panel's growth into shocks and weigh them.

    A unit or cell without a growth rate in t has a shock of 0 there. That keeps (8) and DIRECT + LINK exact
    in an unbalanced panel, which covariances over overlapping years would not.

    Args:
        panel: From `gtrade.read_panel`, or a frame for it to clean, such as `gtrade.synthetic_panel()`.
        **options: `subset`, `period_years`, `trim`, `responses`, `characteristics` and `lags`, as in the settings.

    Returns:
        The three standard deviations, with their parts in `by_year()` and `by_sector()`.
    """
    method = validated(Method, **options)
    panel = read_panel(panel) if isinstance(panel, pd.DataFrame) else panel
    if not isinstance(panel, Panel):
        raise InputError(f"A {type(panel).__name__} is no panel. Read it with gtrade.read_panel first.")
    panel = panel.in_periods(method.period_years)
    growth = growth_rates(panel, panel.rows_in(method.subset), method.trim)
    traits = firm_traits(panel, growth, method.characteristics) if method.responses == "heterogeneous" else []
    shocks = split_growth(growth, traits)
    warn_of_doubts(growth, shocks, panel.span)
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

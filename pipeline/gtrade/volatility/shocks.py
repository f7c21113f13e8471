"""Split growth rates into sector-destination shocks and firm shocks: equations (5) and (12)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gtrade.firms.panel.records import Panel
from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.numerics.sorting import renumber
from gtrade.report.notebook import Brief
from gtrade.settings.volatility import Characteristic
from gtrade.volatility.growth import Growth
from gtrade.volatility.kernels import cell_means

NO_VARIATION = 1e-12


@dataclass(frozen=True, eq=False)
class Shocks(Brief):
    """γ = δ + response + ε. The response is zero under (5)."""

    cell_sector: Ints
    """(cells,)"""
    cell_destination: Ints
    """(cells,)"""
    units: Ints
    """How many growth rates a cell has. (cells, T)"""
    cell_weight: Floats
    """w_jn, the sum of its units' weights. (cells, T)"""
    common: Floats
    """δ, the unweighted mean of growth; 0 where a cell is empty. (cells, T)"""
    response: Floats | None
    """The fitted value of (12) less δ. (rates,)"""
    idiosyncratic: Floats
    """ε. (rates,)"""


def split_growth(growth: Growth, traits: Sequence[Floats] = ()) -> Shocks:
    """Equation (5); or (12), if there are `traits`, each with a value for every growth rate."""
    destinations, years = int(growth.destination.max()) + 1, len(growth.years)
    cells, cell = renumber(growth.sector * destinations + growth.destination)
    residual = np.empty_like(growth.rate)
    units, weight, common = cell_means(cell, growth.time, growth.rate, growth.weight, len(cells), years, residual)
    response = _fitted(cell.astype(np.intp) * years + growth.time, units.ravel(), residual, traits) if traits else None
    return Shocks(
        cell_sector=cells // destinations,
        cell_destination=cells % destinations,
        units=units,
        cell_weight=weight,
        common=common,
        response=response,
        idiosyncratic=residual if response is None else residual - response,
    )


def firm_traits(panel: Panel, growth: Growth, names: Sequence[Characteristic]) -> list[Floats]:
    """Z of (12), as of t - 1: the log of the firm's sales, periods since it first appears, and its export share."""
    periods = len(panel.years)
    firm_period, size = panel.firm.astype(np.intp) * periods + panel.period, len(panel.firm_ids) * periods
    sales, lagged = sum_by(firm_period, panel.sales, size), firm_period[growth.row]

    def age() -> Floats:
        first = panel.years[(sales.reshape(-1, periods) > 0).argmax(axis=1)]
        return np.asarray((growth.years[growth.time] - first[growth.firm]) / panel.span - 1)

    def openness() -> Floats:
        if len(panel.destinations) == 1:
            return np.zeros(len(lagged))
        return 1 - sum_by(firm_period, panel.sales * panel.rows_in("domestic"), size)[lagged] / sales[lagged]

    measures = {"size": lambda: np.log(sales[lagged]), "age": age, "openness": openness}
    return [measures[name]() for name in names]


def _fitted(group: Ints, units: Ints, residual: Floats, traits: Sequence[Floats]) -> Floats:
    """Least squares of demeaned growth on demeaned traits, in each group.

    Traits that do not vary in a group drop out. A group that would be fitted exactly keeps its mean.
    """
    groups, count = len(units), len(traits)
    centred = [trait - ratio(sum_by(group, trait, groups), units)[group] for trait in traits]
    gram = np.zeros((groups, count, count))
    for a, b in zip(*np.tril_indices(count), strict=True):
        gram[:, a, b] = sum_by(group, centred[a] * centred[b], groups)
    moment = np.column_stack([sum_by(group, trait * residual, groups) for trait in centred])

    spread, axes = np.linalg.eigh(gram, UPLO="L")
    varies = spread > NO_VARIATION * (units[:, None] + spread[:, -1:])
    varies &= (units > 1 + varies.sum(axis=1))[:, None]
    slopes = np.einsum("gak,gk->ag", axes, ratio(np.einsum("gak,ga->gk", axes, moment), spread * varies))
    return np.asarray(sum(slope[group] * trait for slope, trait in zip(slopes, centred, strict=True)))

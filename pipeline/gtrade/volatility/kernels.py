"""Single passes over the panel's rows. No matrix of units by units, or of units by years, is ever built.

Long results go into arrays that the caller makes, because NumPy's get huge memory pages and numba's do not.
"""

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.numerics.compiled import kernel


@kernel()
def continuing_rows(
    new_unit: Bools, chosen: Bools, period: Ints, sales: Floats, start: Ints, span: int, trim: float
) -> tuple[Ints, int, Floats]:
    """The rows whose unit sells in the next period too, within a factor `trim`, and how many more were beyond it.

    Also each period's total sales, and the kept units' sales before it and in it. (3, periods)
    """
    rows, kept, trimmed = np.empty(len(sales), dtype=np.int32), 0, 0
    sums = np.zeros((3, len(start)))
    for row in range(len(sales)):
        if not chosen[row]:
            continue
        now, after = period[row], sales[row]
        sums[0, now] += after
        if new_unit[row] or start[now] - start[period[row - 1]] != span:
            continue
        before = sales[row - 1]
        if after > trim * before or before > trim * after:
            trimmed += 1
            continue
        rows[kept] = row - 1
        kept += 1
        sums[1, now] += before
        sums[2, now] += after
    return rows[:kept], trimmed, sums


@kernel()
def changes(rows: Ints, period: Ints, sales: Floats, lagged_total: Floats, change: Floats, weight: Floats) -> None:
    """Fill in the ratio of the next row's sales to each row's, and each row's share of its period's total."""
    for index, row in enumerate(rows):
        change[index] = sales[row + 1] / sales[row]
        weight[index] = sales[row] / lagged_total[period[row + 1]]


@kernel()
def cell_means(
    cell: Ints, time: Ints, rate: Floats, weight: Floats, cells: int, years: int, residual: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each cell's units, weight and unweighted mean rate, (cells, years). Fills in each rate less its mean."""
    units, weights, mean = np.zeros((cells, years), dtype=np.int64), np.zeros((cells, years)), np.zeros((cells, years))
    for row in range(len(rate)):
        units[cell[row], time[row]] += 1
        weights[cell[row], time[row]] += weight[row]
        mean[cell[row], time[row]] += rate[row]
    for c in range(cells):
        for t in range(years):
            mean[c, t] /= max(units[c, t], 1)
    for row in range(len(rate)):
        residual[row] = rate[row] - mean[cell[row], time[row]]
    return units, weights, mean


@kernel()
def frozen_sums(
    bounds: Ints, sector: Ints, time: Ints, weight: Floats, shock: Floats, sectors: int, years: int
) -> tuple[Floats, Floats, Floats]:
    """Each sector's Σ w_τ shock_t, (sectors, τ, t); and its Σ w_τ² Var(shock) and Σ w_τ², (sectors, τ).

    Unit u holds the rows from `bounds[u]` to `bounds[u + 1]`. Its shock is 0 in a year without a row.
    """
    sums, direct, herfindahl = np.zeros((sectors, years, years)), np.zeros((sectors, years)), np.zeros((sectors, years))
    path = np.zeros(years)
    for unit in range(len(bounds) - 1):
        start, stop = bounds[unit], bounds[unit + 1]
        total = squares = 0.0
        for row in range(start, stop):
            path[time[row]] = shock[row]
            total += shock[row]
            squares += shock[row] ** 2
        variance = max(squares - total**2 / years, 0.0) / (years - 1)
        for row in range(start, stop):
            j, tau, w = sector[row], time[row], weight[row]
            direct[j, tau] += w**2 * variance
            herfindahl[j, tau] += w**2
            for t in range(years):
                sums[j, tau, t] += w * path[t]
        for row in range(start, stop):
            path[time[row]] = 0.0
    return sums, direct, herfindahl


@kernel()
def concentration(bounds: Ints, time: Ints, amount: Floats, years: int) -> tuple[Ints, Floats]:
    """In each year, how many firms have a positive amount, and the largest firm's.

    Firm f holds the rows from `bounds[f]` to `bounds[f + 1]`.
    """
    firms, largest, own = np.zeros(years, dtype=np.int64), np.zeros(years), np.zeros(years)
    for firm in range(len(bounds) - 1):
        for row in range(bounds[firm], bounds[firm + 1]):
            own[time[row]] += amount[row]
        for row in range(bounds[firm], bounds[firm + 1]):
            t = time[row]
            firms[t] += own[t] > 0
            largest[t] = max(largest[t], own[t])
            own[t] = 0.0
    return firms, largest

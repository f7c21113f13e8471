"""The textbook solver: a dense row of shares for every producer, and damped iteration on B.5 to B.15 as printed.

It shares no code with the model, and the benchmark times it.
"""

from dataclasses import dataclass

import numpy as np


@dataclass
class Dense:
    """Every producer of every country. Home's come first."""

    country: np.ndarray
    sector: np.ndarray
    labor_share: np.ndarray
    input_share: np.ndarray  # (producer, origin × input)
    market_share: np.ndarray  # (producer, destination)
    groups: list  # the slice of producers in each country
    final: np.ndarray
    sales: np.ndarray


def densify(economy):
    firms, home, flows = economy.producers, economy.home, economy.table.intermediate
    n, j = flows.shape[:2]
    size, abroad = len(firms), [m for m in range(n) if m != home]
    input_share, market_share = np.zeros((size + len(abroad) * j, n * j)), np.ones((size + len(abroad) * j, n))
    imports, pooled = firms.imports, firms.imports.market == n * j
    np.add.at(input_share, (imports.producer[~pooled], imports.market[~pooled]), imports.share[~pooled])
    mixes = firms.import_mix.reshape(n * j, j).T[firms.sector[imports.producer[pooled]]]
    input_share[imports.producer[pooled]] += imports.share[pooled, None] * mixes
    input_share[:size, home * j : (home + 1) * j] = firms.domestic_share[:, None] * economy.domestic_mix.T[firms.sector]
    bought = flows[:, :, abroad].reshape(n * j, -1).T
    input_share[size:] = bought / np.maximum(bought.sum(axis=1, keepdims=True), 1e-300)
    market_share[:size] = 0
    np.add.at(market_share, (firms.exports.producer, firms.exports.market), firms.exports.share)
    market_share[:size, home] = firms.home_share
    groups = [slice(size + at * j, size + (at + 1) * j) for at in range(len(abroad))]
    groups.insert(home, slice(0, size))
    return Dense(
        country=np.r_[np.full(size, home), np.repeat(abroad, j)],
        sector=np.r_[firms.sector, np.tile(np.arange(j), len(abroad))],
        labor_share=np.r_[firms.labor_share, economy.world.labor_share[abroad].ravel()],
        input_share=input_share,
        market_share=market_share,
        groups=groups,
        final=economy.table.final,
        sales=flows.sum(axis=3) + economy.table.final,
    )


def solve_dense(dense, elasticities, productivity, taste, damping=0.5, tolerance=1e-10, max_iterations=20_000):
    """Gross changes in wages, home's producers' new sales, and the iterations taken. Shocks are gross changes."""
    rho, sigma, eta, phi, frisch = (getattr(elasticities, name) for name in ("rho", "sigma", "eta", "phi", "frisch"))
    k, (n, j, _) = (rho - 1) / rho, dense.sales.shape
    cell = dense.country * j + dense.sector
    starts = np.flatnonzero(np.diff(cell, prepend=-1))
    runs = [(cell[start], slice(start, stop)) for start, stop in zip(starts, [*starts[1:], len(cell)], strict=True)]
    spending, by_sector = dense.final.sum(axis=(0, 1)), dense.final.sum(axis=0)
    final_share = dense.final / np.maximum(by_sector, 1e-300)

    def sold(markets):
        result = np.empty(len(cell))
        for at, rows in runs:
            result[rows] = dense.market_share[rows] @ markets[at // j, at % j]
        return result

    wage_bill = np.bincount(dense.country, k * dense.labor_share * sold(dense.sales))
    wage, price, sales = np.ones(n), np.ones((n, j, n)), dense.sales.copy()
    scale = np.maximum(dense.sales.sum(axis=2, keepdims=True), 1e-300)
    for iteration in range(1, max_iterations + 1):
        index = np.empty(len(cell))
        for m, rows in enumerate(dense.groups):  # B.13
            prices = price[:, :, m].ravel()
            index[rows] = dense.input_share[rows] @ (np.log(prices) if eta == 1 else prices ** (1 - eta))
        index = np.exp(index) if eta == 1 else np.where(index > 0, index, 1) ** (1 / (1 - eta))
        own_wage, labor = wage[dense.country], dense.labor_share
        if phi == 1:  # B.12
            cost = own_wage**labor * index ** (1 - labor)
        else:
            cost = (labor * own_wage ** (1 - phi) + (1 - labor) * index ** (1 - phi)) ** (1 / (1 - phi))
        labor = labor * (own_wage / cost) ** (1 - phi)  # B.14
        appeal = (cost / productivity[dense.country, dense.sector]) ** (1 - rho)
        total = np.empty((n, j, n))
        for at, rows in runs:
            total[at // j, at % j] = appeal[rows] @ dense.market_share[rows]
        total[total == 0] = 1
        new_price = (taste * total) ** (1 / (1 - rho))  # B.7
        if sigma == 1:  # B.8
            sector_price = np.exp((final_share * np.log(new_price)).sum(axis=0))
        else:
            sector_price = np.where(by_sector > 0, (final_share * new_price ** (1 - sigma)).sum(axis=0), 1) ** (
                1 / (1 - sigma)
            )
        cpi = (sector_price ** (by_sector / spending)).prod(axis=0)  # B.9
        supply = wage_bill * wage * (wage / cpi) ** frisch
        revenue = appeal * sold(sales / total)  # B.11
        new_sales = dense.final * (new_price / sector_price) ** (1 - sigma) * (1 + (supply - wage_bill) / spending)
        inputs = k * (1 - labor) * revenue / index ** (1 - eta)
        for m, rows in enumerate(dense.groups):  # B.5 and B.15
            new_sales[:, :, m] += (inputs[rows] @ dense.input_share[rows]).reshape(n, j) * price[:, :, m] ** (1 - eta)
        excess = np.log(np.bincount(dense.country, k * labor * revenue) / supply)  # B.6
        gaps = excess, np.log(new_price / price), ((new_sales - sales) / scale).sum(axis=2)
        if max(np.abs(gap).max() for gap in gaps) < tolerance:
            return wage, revenue[: len(cell) - (n - 1) * j], iteration
        wage, price, sales = wage * np.exp(damping * excess), new_price, new_sales
    raise AssertionError("the textbook solver did not converge")

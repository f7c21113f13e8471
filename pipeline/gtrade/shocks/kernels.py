"""The two passes over home's producers that a sweep makes. Each block of producers has its own row of sums."""

import math

import numpy as np

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import kernel, prange

LinkArrays = tuple[Ints, Ints, Floats]


@kernel(inline="always")
def _log_price(mean_term: float, elasticity: float) -> float:
    return mean_term if elasticity == 1 else math.log1p((1 - elasticity) * mean_term) / (1 - elasticity)


@kernel(inline="always")
def _term(log_price: float, elasticity: float) -> float:
    return log_price if elasticity == 1 else math.expm1((1 - elasticity) * log_price) / (1 - elasticity)


@kernel(inline="always")
def _row_times(links: LinkArrays, producer: int, values: Floats) -> float:
    start, market, share = links
    total = 0.0
    for link in range(start[producer], start[producer + 1]):
        total += share[link] * values[market[link]]
    return total


@kernel(inline="always")
def _add_row(links: LinkArrays, producer: int, weight: float, sums: Floats) -> None:
    start, market, share = links
    for link in range(start[producer], start[producer + 1]):
        sums[market[link]] += share[link] * weight


@kernel(parallel=True)
def costs(
    blocks: Ints, sector: Ints, labor_share: Floats, domestic_share: Floats, imports: LinkArrays,
    wage: float, domestic_term: Floats, import_term: Floats, eta: float, phi: float,
    cost: Floats, input_term: Floats, new_labor_share: Floats,
) -> None:  # fmt: skip
    """B.12 to B.14: fill the CES terms of each producer's `cost` and of its inputs, and its new labour share.

    `domestic_term` is (sector,) and `import_term` is (buying sector, market).
    """
    wage_term = _term(wage, phi)
    for block in prange(len(blocks) - 1):
        j = sector[blocks[block]]
        terms = import_term[j]
        all_domestic = _term(_log_price(domestic_term[j], eta), phi)
        for f in range(blocks[block], blocks[block + 1]):
            input_term[f] = domestic_share[f] * domestic_term[j] + _row_times(imports, f, terms)
            inputs = all_domestic if domestic_share[f] == 1 else _term(_log_price(input_term[f], eta), phi)
            mean = labor_share[f] * wage_term + (1 - labor_share[f]) * inputs
            cost[f] = mean
            if phi != 1:
                new_labor_share[f] = labor_share[f] * (1 + (1 - phi) * wage_term) / (1 + (1 - phi) * mean)


@kernel(parallel=True)
def market_appeal(
    blocks: Ints, home_share: Floats, exports: LinkArrays, appeal: Floats, home: int, n_countries: int
) -> Floats:
    """B.7: the share-weighted appeal of each block's producers in each destination. (block, destination)"""
    sums = np.empty((len(blocks) - 1, n_countries))
    for block in prange(len(blocks) - 1):
        own, at_home = np.zeros(n_countries), 0.0
        for f in range(blocks[block], blocks[block + 1]):
            at_home += home_share[f] * appeal[f]
            _add_row(exports, f, appeal[f], own)
        own[home] = at_home
        for n in range(n_countries):
            sums[block, n] = own[n]
    return sums


@kernel(parallel=True)
def outlays(
    blocks: Ints, sector: Ints, home_share: Floats, exports: LinkArrays, domestic_share: Floats, imports: LinkArrays,
    appeal: Floats, input_term: Floats, labor_share: Floats, demand: Floats, home: int, eta: float,
    sales: Floats, labor: Floats, domestic: Floats, imported: Floats,
) -> None:  # fmt: skip
    """B.5, B.6 and B.11: fill each producer's `sales`, and each block's outlays per unit of the cost share.

    `demand` (sector, destination) is sales per unit of share and appeal. `domestic` (block,) and `imported`
    (block, market) still lack each input's own appeal, which is the same for all of a sector's producers.
    """
    for block in prange(len(blocks) - 1):
        markets, bought = demand[sector[blocks[block]]], imported[block]
        on_labor = on_domestic = 0.0
        for f in range(blocks[block], blocks[block + 1]):
            sales[f] = appeal[f] * (home_share[f] * markets[home] + _row_times(exports, f, markets))
            inputs = (1 - labor_share[f]) * sales[f] / (1 + (1 - eta) * input_term[f])
            on_labor += labor_share[f] * sales[f]
            on_domestic += domestic_share[f] * inputs
            _add_row(imports, f, inputs, bought)
        labor[block], domestic[block] = on_labor, on_domestic

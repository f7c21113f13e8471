"""The loops that earlier releases offered as `gtrade.shocks.kernels`, in plain NumPy. The solver does not use them.

They follow every producer, and take links as (start, market, share). The tests hold the compiled loops against them.
"""

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.numerics.compiled import ANY_ORDER as ANY_ORDER
from gtrade.shocks.base import ces
from gtrade.shocks.kernels.ces import Curvature as Curvature
from gtrade.shocks.kernels.links import LinkArrays as LinkArrays


def _owner(start: Ints) -> Ints:
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def _nest(mean: Floats, sigma: Floats, steep: np.ndarray, eta: float) -> tuple[Floats, Floats]:
    """Each nest's term among all goods, and its appeal there over its appeal within."""
    with np.errstate(all="ignore"):
        price = np.where(steep, np.log(mean), np.log1p((1 - sigma) * mean)) / (1 - sigma)
        term = ces.term(np.where(sigma == 1, mean, price), eta)
        return term, (1 + (1 - eta) * term) / np.where(steep, mean, 1 + (1 - sigma) * mean)


def _gathered(links: LinkArrays, sector: Ints, values: Floats) -> Floats:
    """Each producer's shares times the `values` (sector, market)."""
    (start, market, share), owner = links, _owner(links[0])
    return sum_by(owner, share * values[sector[owner], market], len(start) - 1)


def spread(blocks: Ints, links: LinkArrays, weight: Floats, markets: int) -> Floats:
    """Each block's sum of its producers' weights times their shares. (block, market)"""
    (start, market, share), count = links, len(blocks) - 1
    cell = _owner(start[blocks]) * markets + market
    return sum_by(cell, share * weight[_owner(start)], count * markets).reshape(count, markets)


def costs(
    blocks: Ints, sector: Ints, labor_share: Floats, domestic_share: Floats, imports: LinkArrays,
    wage: Floats | float, domestic_term: Floats, import_term: Floats, eta: float, phi: float,
    cost: Floats, input_term: Floats, new_labor_share: Floats,
) -> None:  # fmt: skip
    """B.12 to B.14: fill the CES terms of each producer's `cost` and inputs, and its new labour share."""
    wage_term = ces.term(np.full(len(domestic_term), wage, float), phi)[sector]
    input_term[:] = domestic_share * domestic_term[sector] + _gathered(imports, sector, import_term)
    cost[:] = labor_share * wage_term + (1 - labor_share) * ces.term(ces.log_price(input_term, eta), phi)
    if phi != 1:
        new_labor_share[:] = labor_share * (1 + (1 - phi) * wage_term) / (1 + (1 - phi) * cost)


def market_appeal(
    blocks: Ints, home_share: Floats, exports: LinkArrays, appeal: Floats, home: int, n_countries: int
) -> Floats:
    """B.7: the share-weighted appeal of each block's producers in each destination. (block, destination)"""
    sums = spread(blocks, exports, appeal, n_countries)
    sums[:, home] = sum_by(_owner(blocks), home_share * appeal, len(sums))
    return sums


def outlays(
    blocks: Ints, sector: Ints, home_share: Floats, exports: LinkArrays, domestic_share: Floats, imports: LinkArrays,
    appeal: Floats, input_term: Floats, labor_share: Floats, demand: Floats, home: int, eta: float,
    sales: Floats, labor: Floats, domestic: Floats, imported: Floats,
) -> None:  # fmt: skip
    """B.5, B.6 and B.11: fill each producer's `sales`, and each block's outlays per unit of the cost share."""
    sales[:] = appeal * (home_share * demand[sector, home] + _gathered(exports, sector, demand))
    budget = (1 - labor_share) * sales / (1 + (1 - eta) * input_term)
    labor[:] = sum_by(_owner(blocks), labor_share * sales, len(labor))
    domestic[:] = sum_by(_owner(blocks), domestic_share * budget, len(domestic))
    imported += spread(blocks, imports, budget, imported.shape[1])


def nest_prices(
    blocks: Ints, imports: LinkArrays, nest: Ints, nests: LinkArrays, own: Floats, usual: Floats, offset: Floats,
    terms: Floats, home_terms: Floats, curvature: Curvature, eta: float,
    extra_term: Floats, extra_domestic: Floats, bought: Floats,
) -> None:  # fmt: skip
    """T4, for each input that a producer imports."""
    (_, market, share), (_, good, weight), (sigma, steep) = imports, nests, curvature
    within, among, appeal_within, appeal_among = home_terms[:, good]
    mean = offset + own * within + sum_by(nest, share * terms[market], len(own))
    term, shift = (weight * np.where(weight > 0, part, 0) for part in _nest(mean, sigma[good], steep[good], eta))
    extra_term[:], bought[:] = term - usual * among, share * shift[nest]
    extra_domestic[:] = own * shift * appeal_within - usual * appeal_among


def _of_all_spending(start: Ints, share: Floats, sector_share: Floats, nested: bool) -> Floats:
    """If `nested`, a `share` with one column is within nests, and common to all buyers."""
    return share * sector_share.reshape(len(start) - 1, -1)[_owner(start)] if nested and share.shape[1] == 1 else share


def basket_prices(
    start: Ints, source: Ints, factor: Floats, addend: Floats, share: Floats, sector_share: Floats, terms: Floats,
    curvature: Curvature, nested: bool, eta: float, appeal: Floats, shift: Floats,
) -> Floats:  # fmt: skip
    """T4, T5 and T7: the mean term of each buyer's basket. Fills each row's `appeal` and each nest's `shift`."""
    (sigma, steep), nest, means = curvature, _owner(start), np.zeros(sector_share.shape)
    term, sector = terms[source] * factor + addend, nest % len(sigma)
    appeal[:] = np.where(steep[sector], term, 1 + (1 - sigma[sector]) * term)
    np.add.at(
        means.reshape(len(start) - 1, -1), nest, _of_all_spending(start, share, sector_share, nested) * term[:, None]
    )
    if nested:
        among, change = _nest(ratio(means, sector_share), sigma[:, None], steep[:, None], eta)
        np.copyto(shift, change, where=sector_share > 0)
        means = sector_share * np.where(sector_share > 0, among, 0)
    return np.asarray(means.sum(axis=1))


def basket_outlays(
    start: Ints, cell: Ints, share: Floats, sector_share: Floats, nested: bool, appeal: Floats, shift: Floats,
    demand: Floats, outlays: Floats,
) -> None:  # fmt: skip
    """T9 (B.10 and B.15): fill what each place's buyers together spend on each cell. (place, origin × sector)"""
    place, sector = np.divmod(_owner(start), shift.shape[1])
    spent = _of_all_spending(start, share, sector_share, nested) * demand[place] * shift[place, sector]
    outlays[place, cell] = appeal * spent.sum(axis=1)

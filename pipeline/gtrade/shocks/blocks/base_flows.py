"""An economy's base as sparse matrices, which its first-order equations are made of.

A cell is (country, sector), a market is (sector, destination), a flow is (origin, sector, destination), and a nest of
a foreign sector is (destination, input, buying sector), all flattened.
"""

from typing import Any

import numba
import numpy as np
import scipy  # It loads `sparse` on first use, which spares a plain solve a tenth of a second.

from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.numerics.compiled import Worker, loop, next_task, span, threaded, threads_for
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.producers import Links

Sparse = Any


class BaseFlows:
    """A name such as `flow_cell` is the matrix that gives each flow the value of its cell."""

    def __init__(self, economy: Economy) -> None:
        self.economy = economy
        (n, j), home, firms = economy.output.shape, economy.home, economy.producers
        origin, sector, destination = np.indices((n, j, n)).reshape(3, -1)
        cell, market, from_home = origin * j + sector, sector * n + destination, origin == home
        self.abroad = np.repeat(np.arange(n) != home, j)
        self.cell_country = pick(np.arange(n * j) // j, n)
        self.market_destination = pick(destination[from_home], n)
        self.market_home_cell = pick(cell[from_home], n * j)
        self.market_own_cell = pick(cell[from_home], n * j, destination[from_home] == home)
        self.flow_market = pick(market, j * n)
        self.flow_foreign_cell, self.flow_home_market = pick(cell, n * j, ~from_home), pick(market, j * n, from_home)
        self.flow_into_home = pick(cell, n * j, destination == home)
        in_own_right = np.where(economy.pooled, home, np.arange(n)) + n * np.arange(j)[:, None]
        self.market_outlets = pick(in_own_right.ravel(), j * n)

        self.final, self.duty = economy.final.ravel(), economy.world.duty.ravel()
        self.rho = economy.rho[firms.sector]

        # What foreign sectors pay for inputs.
        rows, spent = economy.input_baskets, economy.input_baskets.spending
        self.inputs = spent.ravel()
        order = np.argsort(flow := (rows.origin * j + rows.sector) * n + rows.place)
        row, buyer = np.nonzero((rows.share > 0)[order])
        row = order[row]
        place = rows.place[row]
        paid = rows.share[row, buyer] * spent[place, buyer]
        start = np.searchsorted(flow[row], np.arange(len(cell) + 1)).astype(np.int32)

        def by_flow(column: Ints, columns: int) -> Sparse:
            return scipy.sparse.csr_array((paid, column.astype(np.int32), start), shape=(len(cell), columns))

        self.by_buyer = by_flow(place * j + buyer, n * j)
        self.by_nest = by_flow((place * j + rows.sector[row]) * j + buyer, n * j * j)
        self.of_foreign_buyers = self.final + self.by_buyer.sum(axis=1)
        self.nest_inputs = rows.sector_share * spent[:, None]

        # Firms buy bundles: each source, then each sector's import mix, then each sector's basket.
        exports, links, sector = firms.exports, firms.imports, firms.sector.astype(np.int32)
        abroad = _by_producer(exports, sector[exports.producer] * n + exports.market, j * n)
        self.sells = abroad + pick(sector * n + home, j * n, firms.home_share)
        bundle, pooled = links.market.astype(np.int32), np.flatnonzero(links.market == n * j)
        bundle[pooled] += sector[np.searchsorted(links.start, pooled, "right") - 1]
        self.buys = _by_producer(links, bundle, n * j + 2 * j) + pick(
            n * j + j + sector, n * j + 2 * j, firms.domestic_share
        )
        if extra := firms.extra_domestic:
            self.buys += _by_producer(extra, home * j + extra.market.astype(np.int32), n * j + 2 * j)
        mixes = [scipy.sparse.csr_array(mix.reshape(n * j, j).T) for mix in (firms.import_mix, economy.basket)]
        self.bundles = scipy.sparse.vstack([scipy.sparse.eye_array(n * j), *mixes], format="csr")
        self.firm_inputs = (1 - firms.labor_share) * economy.producer_costs
        self.firm_purchases = self.firm_inputs @ self.buys @ self.bundles
        self.market_labor = (firms.labor_share @ self.sells)[:, None]
        self.market_inputs = cross(self.sells, 1 - firms.labor_share, self.buys)

    def within_nests(self) -> Sparse:
        """How the price indices of home's nests move its producers' spending on each source. (cell, cell)"""
        economy, firms = self.economy, self.economy.producers
        (n, j), nests, gap = economy.output.shape, economy.nests, economy.sigma_inputs - economy.parameters.eta
        good, each = nests.inputs.market.astype(int), np.arange(len(nests.own))
        sources = np.r_[firms.imports.market, economy.home * j + good]
        shares = matrix(np.r_[nests.link_share, nests.own], np.r_[nests.of_link, each], sources, (len(each), n * j))
        spent = self.firm_inputs[nests.inputs.producer]
        imported = cross(shares, gap[good] * nests.inputs.share * spent, shares)
        # The rest of the baskets, input by input. (input, origin, origin)
        displaced = matrix(nests.usual * spent, good, firms.sector[nests.inputs.producer], (j, j)).toarray()
        on_basket = economy.basket.sum(axis=0) * firms.by_sector(firms.domestic_share * self.firm_inputs) - displaced
        origins = ratio(economy.basket, economy.basket.sum(axis=0)).transpose(1, 0, 2)
        usual = (origins * (gap[:, None] * on_basket)[:, None]) @ origins.transpose(0, 2, 1)
        good, row, column = np.nonzero(usual)
        return imported + matrix(usual[good, row, column], row * j + good, column * j + good, imported.shape)


def pick(column: Ints, columns: int, weight: Any = 1.0) -> Sparse:
    """A matrix with at most one entry in each row."""
    weight, start = np.broadcast_to(weight, column.shape).astype(float), np.arange(len(column) + 1, dtype=np.int32)
    picked = scipy.sparse.csr_array((weight, column.astype(np.int32), start), shape=(len(column), columns))
    picked.eliminate_zeros()
    return picked


def _by_producer(links: Links, column: Ints, columns: int) -> Sparse:
    shape = (len(links.start) - 1, columns)
    return scipy.sparse.csr_array(
        (links.share, column.astype(np.int32, copy=False), links.start.astype(np.int32)), shape
    )


def matrix(values: Any, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    values, rows, columns = (part.ravel() for part in np.broadcast_arrays(values, rows, columns))
    return scipy.sparse.csr_array(
        (values.astype(float), (rows.astype(np.int32), columns.astype(np.int32))), shape=shape
    )


def cross(left: Sparse, weight: Floats, right: Sparse) -> Sparse:
    """left' diag(weight) right. Summing into a dense matrix is several times faster than a sparse product."""
    rows = [(part.indptr.astype(np.uint32), part.indices.astype(np.uint32), part.data) for part in (left, right)]
    product = np.zeros((left.shape[1], right.shape[1]))
    with threads_for(left.nnz):
        _add_products(rows[0], weight, rows[1], numba.get_num_threads(), product)
    filled = np.flatnonzero(product != 0)
    start = np.searchsorted(filled, np.arange(len(product) + 1) * product.shape[1]).astype(np.int32)
    columns = (filled - np.repeat(np.arange(len(product)) * product.shape[1], np.diff(start))).astype(np.int32)
    return scipy.sparse.csr_array((product.ravel()[filled], columns, start), product.shape)


@threaded
@loop(fastmath={"contract"})
def _add_products(
    worker: Worker, left: tuple[Ints, Ints, Floats], weight: Floats, right: tuple[Ints, Ints, Floats], parts: int,
    product: Floats,
) -> None:  # fmt: skip
    """Each task fills one of so many `parts` of the rows, so every sum has the same order however many there are."""
    (left_start, row, left_value), (right_start, column, right_value), part = left, right, next_task(worker)
    while part < parts:
        first, last = len(product) * part // parts, len(product) * (part + 1) // parts
        for f in range(len(weight)):
            for a in span(left_start, f):
                if first <= row[a] < last:
                    sums, factor = product[row[a]], weight[f] * left_value[a]
                    for b in span(right_start, f):
                        sums[column[b]] += factor * right_value[b]
        part = next_task(worker)

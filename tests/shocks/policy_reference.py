"""A plain solver for trade policy, in levels relative to the data: a dense row of shares for every producer.

It starts from the uncalibrated economy and never rebases, so it checks the rebasing too. A source may be split into
products, each with its own rate. It shares no code with the model.
"""

from types import SimpleNamespace

import numpy as np


def index(shares, price, elasticity, axis):
    """A CES index and its new shares. No elasticity is 1. An empty nest has the price 1."""
    with np.errstate(divide="ignore"):
        appeal = shares * price ** (1 - elasticity)
    total = appeal.sum(axis=axis, keepdims=True)
    total = np.where(total > 0, total, 1)
    return total ** (1 / (1 - elasticity)), appeal / total


def dense_economy(data):
    """Home's producers first. `inputs` is (producer, origin, sector, product), with one product."""
    firms, home, (n, j) = data.producers, data.home, data.output.shape
    abroad, size = np.flatnonzero(np.arange(n) != home), len(firms)
    paid = data.table.intermediate * (1 + data.world.tariff)[..., None]
    usual = paid[:, :, home] * ((np.arange(n) == home)[:, None] | ~data.table.tradable)[..., None]
    inputs = firms.domestic_share[:, None] * (usual / usual.sum(axis=(0, 1))).reshape(n * j, j).T[firms.sector]
    np.add.at(inputs, (firms.imports.producer, firms.imports.market), firms.imports.share)
    foreign = paid[:, :, abroad].reshape(n * j, -1).T
    markets = np.where(data.table.tradable[firms.sector, None], 0, firms.home_share[:, None]) * np.ones(n)
    markets[firms.exports.producer, firms.exports.market] = firms.exports.share
    markets[:, home] = firms.home_share
    return SimpleNamespace(
        country=np.r_[np.full(size, home), np.repeat(abroad, j)],
        sector=np.r_[firms.sector, np.tile(np.arange(j), n - 1)],
        labor=np.r_[firms.labor_share, data.world.labor_share[abroad].ravel()],
        inputs=np.r_[inputs, foreign / foreign.sum(axis=1, keepdims=True)].reshape(-1, n, j, 1),
        markets=np.r_[markets, np.ones((len(foreign), n))],
        final=data.table.final * (1 + data.world.tariff),
        sales=data.sales,
        tariff=data.world.tariff,
        input_tariff=data.world.tariff.transpose(2, 0, 1)[np.r_[np.full(size, home), np.repeat(abroad, j)], ..., None],
    )


def solve_policy(
    d, e, theta, tariff, export_tax=0.0, cost=1.0, input_tariff=None, deficits=1.0, coalition=(), spared=0
):
    """Without markups. `cost` is the iceberg's change, and `input_tariff` is shaped like `inputs`.

    The first `spared` producers do not bear the `cost`.
    """
    (n, j, _), sigma = d.sales.shape, 1 + np.asarray(theta)
    rho, place, members = np.maximum(e.rho, sigma), (d.country, d.sector), np.isin(np.arange(n), coalition)
    export_tax, cost = (np.broadcast_to(x, d.sales.shape) for x in (export_tax, cost))

    def for_buyers(flows):
        return flows.transpose(2, 0, 1)[d.country, ..., None]

    def by_cell(values):
        total = np.zeros((n, j, n))
        np.add.at(total, place, values)
        return total

    input_tariff = for_buyers(tariff) if input_tariff is None else input_tariff
    wage_bill = np.bincount(d.country, d.labor * (d.markets * d.sales[place]).sum(axis=1))
    deficit = deficits * (d.sales.sum(axis=(0, 1)) - d.sales.sum(axis=(1, 2)))
    nests, by_sector = d.inputs.sum(axis=(1, 3), keepdims=True), d.final.sum(axis=0) / d.final.sum(axis=(0, 1))
    wage, price, sales, revenue = np.ones(n), np.ones((n, j, n)), d.sales, np.zeros(n)
    for _ in range(20_000):
        border = price * cost * (1 + export_tax)
        faced = for_buyers(border) * (1 + input_tariff) / (1 + d.input_tariff)
        faced[:spared] /= for_buyers(cost)[:spared]
        nest_price, origins = index(d.inputs / np.maximum(nests, 1e-300), faced, sigma[:, None], (1, 3))
        input_price, sectors = index(nests, nest_price, e.eta, 2)
        factors = np.c_[wage[d.country], input_price.ravel()]
        unit_cost, cost_shares = index(np.c_[d.labor, 1 - d.labor], factors, e.phi, 1)
        appeal = d.markets * unit_cost ** (1 - rho[d.sector, None])
        total = np.maximum(by_cell(appeal), 1e-300)
        new_price = np.where(total > 1e-300, total, 1) ** (1 / (1 - rho[:, None]))
        receipts = (appeal / total[place] * sales[place]).sum(axis=1)

        final_price = border * (1 + tariff) / (1 + d.tariff)
        sector_price, final_origins = index(d.final / d.final.sum(axis=0), final_price, sigma[:, None], 0)
        cpi = (sector_price[0] ** by_sector).prod(axis=0)
        supply = wage_bill * wage * (wage / cpi) ** e.frisch
        spending, toil = supply + revenue + deficit, e.frisch / (1 + e.frisch) * supply
        if members.any():
            spending = np.where(members, coalition_share(d, members, spending, toil, cpi), spending)
        final = final_origins * by_sector * spending
        bought = origins * sectors * (cost_shares[:, 1] * receipts)[:, None, None, None]
        at_border = final / (1 + tariff)
        np.add.at(at_border.transpose(2, 0, 1), d.country, (bought / (1 + input_tariff)).sum(axis=3))
        new_sales = at_border / (1 + export_tax)
        revenue = spending + np.bincount(d.country, bought.sum(axis=(1, 2, 3))) - at_border.sum(axis=(0, 1))
        revenue += (export_tax * new_sales).sum(axis=(1, 2))
        demand = np.bincount(d.country, cost_shares[:, 0] * receipts)
        excess = np.log(demand / supply) - np.log(demand.sum() / wage_bill.sum())
        if max(np.abs(x).max() for x in (excess, new_price - price, (new_sales - sales) / sales.max())) < 1e-11:
            return SimpleNamespace(wage=wage, receipts=receipts, spending=spending, toil=toil, cpi=cpi, sales=sales)
        wage, price, sales = wage * np.exp(0.1 * excess), new_price, new_sales
    raise AssertionError("the plain solver did not converge")


def coalition_share(d, members, spending, toil, cpi):
    """The spending that gives all members one change in welfare from `d.base`."""
    scale, more_toil = d.base.spending * cpi / d.base.cpi, toil - d.base.toil * cpi / d.base.cpi
    return (spending - more_toil)[members].sum() / scale[members].sum() * scale + more_toil

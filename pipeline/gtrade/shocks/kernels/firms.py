"""What home's producers charge, sell and buy.

A trader imports or exports. All others are local: they differ only in labour share and size, so a sweep needs just
two sums of them, and keeps arrays for the traders alone.
"""

from typing import NamedTuple

import numpy as np

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import ANY_ORDER, Worker, inlined, loop, next_task, span, threaded
from gtrade.numerics.elementary import exp
from gtrade.shocks.kernels.ces import log_price, term
from gtrade.shocks.kernels.links import Slices, gather, scatter

POWERS, STEEPEST = 21, 2.0
"""With so many powers, the series of exp(x) is exact to rounding wherever |x| is at most half of the second number."""


class Technology(NamedTuple):
    """What no shock changes."""

    sector: Ints
    """(block,)"""
    producers: Ints
    """Where each block's producers begin. (blocks + 1,)"""
    traders: Ints
    """Where its traders begin. (blocks + 1,)"""
    labor_share: Floats
    """(producer,)"""
    trader_labor_share: Floats
    """(trader,)"""
    domestic_share: Floats
    """(trader,)"""
    exponent: Floats
    """1 − ρ. (sector,)"""
    eta: float
    phi: float


class MarketShares(NamedTuple):
    """Shares of a sector's sales in each market, at base costs."""

    local: Floats
    """At home, and 0 for a trader. (producer,), or empty if all are traders."""
    moments: Floats
    """Their sums times each power of (labour share − ½), from `local_moments`. (block, power)"""
    at_home: Floats
    """(trader,)"""
    exports: Slices


class InputPrices(NamedTuple):
    """CES terms."""

    wage: Floats
    """Of factors, among factors and inputs. (sector,)"""
    bundle: Floats
    """Of a local producer's inputs, likewise. (sector,)"""
    domestic: Floats
    """Of the sector's basket, among inputs. (sector,)"""
    imported: Floats
    """(buying sector, market)"""
    extra: Floats
    """What nests over origins add to the term of inputs. (trader,), or empty."""


class Choices(NamedTuple):
    """One value each for every trader, or for every producer."""

    input_term: Floats
    cost: Floats
    """The log change."""
    appeal: Floats
    labor_share: Floats
    activity: Floats
    """Costs over the cost share, which with constant markups is sales."""


@inlined(fastmath={"contract"})
def _unit_cost(labor_share: float, wage: float, bundle: float, phi: float) -> tuple[float, float]:
    """T6 (B.12 and B.14): the log cost and the new labour share, given the terms of the wage and the input bundle."""
    mean = labor_share * wage + (1 - labor_share) * bundle
    if phi == 1:
        return mean, labor_share
    return log_price(mean, phi), labor_share * (1 + (1 - phi) * wage) / (1 + (1 - phi) * mean)


def local_moments(blocks: Ints, labor_share: Floats, share: Floats) -> Floats:
    """Each block's sum of `share` times each power of (labour share − ½). (block, power)"""
    moments = np.zeros((len(blocks) - 1, POWERS))
    if len(share):
        _add_moments(blocks, labor_share, share.copy(), moments)
    return moments


@loop(fastmath=ANY_ORDER)
def _add_moments(blocks: Ints, labor_share: Floats, weight: Floats, moments: Floats) -> None:
    for block in range(len(moments)):
        for power in range(POWERS):
            total = 0.0
            for f in span(blocks, block):
                total += weight[f]
                weight[f] *= labor_share[f] - 0.5
            moments[block, power] = total


@inlined(fastmath=ANY_ORDER)
def _local_sums(firms: Technology, block: int, prices: InputPrices, shares: MarketShares) -> tuple[float, float]:
    """The share-weighted appeal of a block's local producers, in the parts that go on labour and on inputs.

    Under Cobb-Douglas a producer's log appeal is linear in its labour share. Unless that line is steep, the series of
    the exponential then gives both sums from the `moments`, exactly but for rounding.
    """
    j, on_labor, on_inputs = firms.sector[block], 0.0, 0.0
    wage, bundle, exponent = prices.wage[j], prices.bundle[j], firms.exponent[j]
    slope = exponent * (wage - bundle)
    if firms.phi == 1 and abs(slope) <= STEEPEST:
        factor, moments = exp(exponent * (wage + bundle) / 2), shares.moments[block]
        for power in range(POWERS - 1):
            on_labor += factor * (moments[power] / 2 + moments[power + 1])
            on_inputs += factor * (moments[power] / 2 - moments[power + 1])
            factor *= slope / (power + 1)
    elif len(shares.local):
        for f in span(firms.producers, block):
            cost, labor = _unit_cost(firms.labor_share[f], wage, bundle, firms.phi)
            weight = shares.local[f] * exp(exponent * cost)
            on_labor += labor * weight
            on_inputs += (1 - labor) * weight
    return on_labor, on_inputs


@inlined(fastmath={"contract"})
def _price_traders(firms: Technology, block: int, prices: InputPrices, imports: Slices, traders: Choices) -> None:
    (input_term, cost, appeal, labor_share, _), j = traders, firms.sector[block]
    wage, domestic, exponent, eta, phi = prices.wage[j], prices.domestic[j], firms.exponent[j], firms.eta, firms.phi
    for t in span(firms.traders, block):
        input_term[t] = firms.domestic_share[t] * domestic + (prices.extra[t] if len(prices.extra) else 0.0)
    gather(imports, block, prices.imported[j], input_term)
    if eta == phi == 1:
        for t in span(firms.traders, block):
            cost[t], labor_share[t] = _unit_cost(firms.trader_labor_share[t], wage, input_term[t], 1.0)
    else:
        for t in span(firms.traders, block):
            bundle = term(log_price(input_term[t], eta), phi)
            cost[t], labor_share[t] = _unit_cost(firms.trader_labor_share[t], wage, bundle, phi)
    for t in span(firms.traders, block):
        appeal[t] = exp(exponent * cost[t])


@threaded
@loop(fastmath=ANY_ORDER)
def set_prices(
    worker: Worker, firms: Technology, shares: MarketShares, imports: Slices, prices: InputPrices, home: int,
    traders: Choices, local: Floats, appeal: Floats,
) -> None:  # fmt: skip
    """T3, T5 and T6 (B.7, B.12 to B.14): fill the traders' prices and the sums of the `local` producers (block, 2).

    `appeal` (block, destination) gets the share-weighted appeal of all a block's producers.
    """
    block = next_task(worker)
    while block < len(firms.sector):
        _price_traders(firms, block, prices, imports, traders)
        scatter(shares.exports, block, traders.appeal, appeal[block])
        at_home = 0.0
        for t in span(firms.traders, block):
            at_home += shares.at_home[t] * traders.appeal[t]
        local[block, 0], local[block, 1] = _local_sums(firms, block, prices, shares)
        appeal[block, home] = at_home + local[block, 0] + local[block, 1]
        block = next_task(worker)


@threaded
@loop(fastmath=ANY_ORDER)
def meet(
    worker: Worker, firms: Technology, shares: MarketShares, imports: Slices, demand: Floats, home: int,
    traders: Choices, local: Floats, domestic: Floats, budget: Floats, outlays: Floats, imported: Floats,
) -> None:  # fmt: skip
    """B.5, B.6 and B.11: fill each trader's activity, and its `budget` for inputs over their appeal.

    `demand` (sector, destination) is sales per unit of share and appeal. Each block spends `outlays` (block, 2)
    on labour and the basket, and `imported` (block, market), before the cost share and each input's own appeal.
    """
    input_term, _, appeal, labor_share, activity = traders
    # The last blocks come first, since their links are still in the cache.
    block = len(firms.sector) - 1 - next_task(worker)
    while block >= 0:
        j = firms.sector[block]
        markets, at_home = demand[j], demand[j, home]
        on_labor, on_basket = at_home * local[block, 0], at_home * local[block, 1] / (1 + (1 - firms.eta) * domestic[j])
        for t in span(firms.traders, block):
            activity[t] = shares.at_home[t] * at_home
        gather(shares.exports, block, markets, activity)
        for t in span(firms.traders, block):
            activity[t] = sold = activity[t] * appeal[t]
            budget[t] = inputs = (1 - labor_share[t]) * sold / (1 + (1 - firms.eta) * input_term[t])
            on_labor += labor_share[t] * sold
            on_basket += firms.domestic_share[t] * inputs
        scatter(imports, block, budget, imported[block])
        outlays[block, 0], outlays[block, 1] = on_labor, on_basket
        block = len(firms.sector) - 1 - next_task(worker)


@threaded
@loop(fastmath={"contract"})
def each_producer(
    worker: Worker, firms: Technology, share: Floats, prices: InputPrices, demand: Floats, index: Ints,
    traders: Choices, everyone: Choices,
) -> None:  # fmt: skip
    """Fill `everyone`, given local producers' `share` of `demand` (sector,) at home, and each trader's `index`."""
    input_term, cost, appeal, labor_share, activity = everyone
    block = next_task(worker)
    while block < len(firms.sector):
        j = firms.sector[block]
        wage, bundle, domestic = prices.wage[j], prices.bundle[j], prices.domestic[j]
        exponent, sold = firms.exponent[j], demand[j]
        if firms.phi == 1:
            for f in span(firms.producers, block):
                cost[f], _ = _unit_cost(firms.labor_share[f], wage, bundle, 1.0)
        else:
            for f in span(firms.producers, block):
                cost[f], labor_share[f] = _unit_cost(firms.labor_share[f], wage, bundle, firms.phi)
        for f in span(firms.producers, block):
            input_term[f], appeal[f] = domestic, exp(exponent * cost[f])
            activity[f] = share[f] * sold * appeal[f]
        for t in span(firms.traders, block):
            f = index[t]
            input_term[f], cost[f], appeal[f] = traders.input_term[t], traders.cost[t], traders.appeal[t]
            activity[f] = traders.activity[t]
            if firms.phi != 1:
                labor_share[f] = traders.labor_share[t]
        block = next_task(worker)

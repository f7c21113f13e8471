"""What home's traders, who import or export, charge, sell and buy. `local_firms` sums up all other producers."""

from typing import NamedTuple

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import ANY_ORDER, Worker, inlined, loop, next_task, span, threaded
from gtrade.numerics.elementary import exp
from gtrade.shocks.kernels.ces import log_price, term
from gtrade.shocks.kernels.links import Slices, gather, scatter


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
    series: Floats
    """`local_firms.series_of` those."""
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
def unit_cost(labor_share: float, wage: float, bundle: float, phi: float) -> tuple[float, float]:
    """T6 (B.12 and B.14): the log cost and the new labour share, given the terms of the wage and the input bundle."""
    mean = labor_share * wage + (1 - labor_share) * bundle
    if phi == 1:
        return mean, labor_share
    return log_price(mean, phi), labor_share * (1 + (1 - phi) * wage) / (1 + (1 - phi) * mean)


@inlined(fastmath={"contract"})
def _price_traders(firms: Technology, block: int, prices: InputPrices, imports: Slices, traders: Choices) -> None:
    (input_term, cost, appeal, labor_share, _), j = traders, firms.sector[block]
    wage, domestic, exponent, eta, phi = prices.wage[j], prices.domestic[j], firms.exponent[j], firms.eta, firms.phi
    for t in span(firms.traders, block):
        input_term[t] = firms.domestic_share[t] * domestic + (prices.extra[t] if len(prices.extra) else 0.0)
    gather(imports, block, prices.imported[j], input_term)
    if eta == phi == 1:
        for t in span(firms.traders, block):
            cost[t], labor_share[t] = unit_cost(firms.trader_labor_share[t], wage, input_term[t], 1.0)
    else:
        for t in span(firms.traders, block):
            bundle = term(log_price(input_term[t], eta), phi)
            cost[t], labor_share[t] = unit_cost(firms.trader_labor_share[t], wage, bundle, phi)
    for t in span(firms.traders, block):
        appeal[t] = exp(exponent * cost[t])


@threaded
@loop(fastmath=ANY_ORDER)
def set_prices(
    worker: Worker, firms: Technology, shares: MarketShares, imports: Slices, prices: InputPrices, home: int,
    traders: Choices, local: Floats, appeal: Floats,
) -> None:  # fmt: skip
    """T3, T5 and T6 (B.7, B.12 to B.14): fill the traders' prices.

    `appeal` (block, destination) gets the share-weighted appeal of a block's traders, and of its `local` producers.
    """
    block = next_task(worker)
    while block < len(firms.sector):
        _price_traders(firms, block, prices, imports, traders)
        scatter(shares.exports, block, traders.appeal, appeal[block])
        at_home = 0.0
        for t in span(firms.traders, block):
            at_home += shares.at_home[t] * traders.appeal[t]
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

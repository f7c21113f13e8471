"""Sums over links for a batch of shocks at once, with Cobb-Douglas production. A result's last axis is the shock.

Every such axis must have the length `BATCH`, which nothing here checks. Each link is read once for the whole batch,
which makes a pass several times cheaper than one for each shock.
"""

from typing import Any, NamedTuple

import numba
from llvmlite import ir
from numba.extending import intrinsic

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import loop, span
from gtrade.numerics.elementary import exp
from gtrade.shocks.kernels.links import LinkArrays

BATCH = 20
"""Shocks in a batch. More would save little, and take more memory."""


class TraderShares(NamedTuple):
    """`Producers` explains the arrays, which are of all producers."""

    traders: Ints
    sector: Ints
    labor_share: Floats
    domestic_share: Floats
    home_share: Floats
    exports: LinkArrays
    imports: LinkArrays


@intrinsic
def _add(typing: Any, share: Any, values: Any, totals: Any) -> Any:
    """`totals += share * values`, for two rows of `BATCH` numbers, as vector instructions.

    A loop is slower, since the compiler checks each time whether the rows overlap.
    """
    vector = ir.VectorType(ir.DoubleType(), BATCH)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, target = (
            builder.bitcast(context.make_array(kind)(context, builder, row).data, vector.as_pointer())
            for kind, row in zip((values, totals), arguments[1:], strict=True)
        )
        shares = vector(ir.Undefined)
        for lane in range(BATCH):
            shares = builder.insert_element(shares, arguments[0], ir.IntType(32)(lane))
        product = builder.fmul(shares, builder.load(source, align=8), flags=["contract"])
        builder.store(builder.fadd(builder.load(target, align=8), product, flags=["contract"]), target, align=8)

    contiguous = values.layout == totals.layout == "C"
    return (numba.void(numba.float64, values, totals), generate) if contiguous else None


@loop()
def gather(links: LinkArrays, values: Floats, totals: Floats) -> None:
    """Add to the total of each buyer its shares times their markets' values."""
    start, market, share = links
    for buyer in range(len(totals)):
        for link in span(start, buyer):
            _add(share[link], values[market[link]], totals[buyer])


@loop()
def scatter(links: LinkArrays, budgets: Floats, sums: Floats) -> None:
    """Add to the sum of each market its buyers' shares times their budgets."""
    start, market, share = links
    for buyer in range(len(budgets)):
        for link in span(start, buyer):
            _add(share[link], budgets[buyer], sums[market[link]])


@loop(fastmath={"contract"})
def set_prices(
    firms: TraderShares, exponent: Floats, home: int, wage: Floats, basket: Floats, sources: Floats, appeal: Floats,
    markets: Floats,
) -> None:  # fmt: skip
    """B.7 and B.12: fill each trader's `appeal`, and add it to its `markets` (sector, destination) by its shares.

    The log prices are of each sector's `basket`, and of `sources`, whose last rows are the sectors' import mixes.
    """
    (export_start, destination, sold), (import_start, market, bought) = firms.exports, firms.imports
    mixes = len(sources) - len(basket)
    for t, f in enumerate(firms.traders):
        own, j, labor_share = appeal[t], firms.sector[f], firms.labor_share[f]
        for k in range(BATCH):
            own[k] = firms.domestic_share[f] * basket[j, k]
        for link in span(import_start, f):
            _add(bought[link], sources[market[link] + j * (market[link] == mixes)], own)
        for k in range(BATCH):
            own[k] = exp(exponent[j] * (labor_share * wage[k] + (1 - labor_share) * own[k]))
        _add(firms.home_share[f], own, markets[j, home])
        for link in span(export_start, f):
            _add(sold[link], own, markets[j, destination[link]])


@loop(fastmath={"contract"})
def meet(
    firms: TraderShares, home: int, demand: Floats, appeal: Floats, sales: Floats, labor: Floats, basket: Floats,
    sources: Floats,
) -> None:  # fmt: skip
    """B.5, B.6 and B.11: add what traders spend, over the cost share, to each sector's `labor`, `basket` and `sources`.

    `demand` (sector, destination) is sales per unit of share and appeal. `sales` (shock,) is for working.
    """
    (export_start, destination, sold), (import_start, market, bought) = firms.exports, firms.imports
    mixes = len(sources) - len(basket)
    for t, f in enumerate(firms.traders):
        j, on_inputs = firms.sector[f], 1 - firms.labor_share[f]
        for k in range(BATCH):
            sales[k] = firms.home_share[f] * demand[j, home, k]
        for link in span(export_start, f):
            _add(sold[link], demand[j, destination[link]], sales)
        for k in range(BATCH):
            sales[k] *= appeal[t, k]
        _add(firms.labor_share[f], sales, labor[j])
        _add(on_inputs * firms.domestic_share[f], sales, basket[j])
        for link in span(import_start, f):
            _add(on_inputs * bought[link], sales, sources[market[link] + j * (market[link] == mixes)])

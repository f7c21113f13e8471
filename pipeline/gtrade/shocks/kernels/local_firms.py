"""Sums over the producers that do not trade. They differ only in labour share and size.

A sweep needs their share-weighted appeal, in the parts that go on labour and on inputs. Under Cobb-Douglas, log appeal
is linear in the labour share, and unless that line is steep the series of the exponential gives both parts from a few
moments, exactly but for rounding. Otherwise the sweep goes through the producers.
"""

import numpy as np

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import ANY_ORDER, Worker, loop, next_task, span, threaded
from gtrade.numerics.elementary import exp
from gtrade.shocks.kernels.firms import InputPrices, Technology, unit_cost

TERMS, STEEPEST = 20, 2.0
"""With so many terms the series is exact, up to this slope of log appeal in the labour share."""
_FACTORIALS = np.cumprod(np.arange(TERMS).clip(min=1))


def series_of(blocks: Ints, labor_share: Floats, share: Floats) -> Floats:
    """The coefficients of each block's two series in that slope, around a labour share of ½. (block, 2, power)"""
    moments = np.zeros((len(blocks) - 1, TERMS + 1))
    _add_moments(blocks, labor_share, share.copy(), moments)
    half, above = moments[:, :-1] / 2, moments[:, 1:]
    return np.stack([half + above, half - above], axis=1) / _FACTORIALS


@loop(fastmath=ANY_ORDER)
def _add_moments(blocks: Ints, labor_share: Floats, weight: Floats, moments: Floats) -> None:
    for block in range(len(moments)):
        for power in range(TERMS + 1):
            total = 0.0
            for f in span(blocks, block):
                total += weight[f]
                weight[f] *= labor_share[f] - 0.5
            moments[block, power] = total


@loop()
def sum_series(sector: Ints, series: Floats, exponent: Floats, wage: Floats, bundle: Floats, sums: Floats) -> bool:
    """Fill the `sums` (block, 2), given 1 − ρ and log prices by sector. False if some slope is too steep."""
    for block in range(len(series)):
        j, on_labor, on_inputs = sector[block], 0.0, 0.0
        slope, level = exponent[j] * (wage[j] - bundle[j]), exp(exponent[j] * (wage[j] + bundle[j]) / 2)
        if not abs(slope) <= STEEPEST:
            return False
        for power in range(TERMS - 1, -1, -1):
            on_labor = on_labor * slope + series[block, 0, power]
            on_inputs = on_inputs * slope + series[block, 1, power]
        sums[block, 0], sums[block, 1] = level * on_labor, level * on_inputs
    return True


@threaded
@loop(fastmath=ANY_ORDER)
def sum_each(worker: Worker, firms: Technology, share: Floats, prices: InputPrices, sums: Floats) -> None:
    """Fill the `sums` (block, 2), producer by producer."""
    block = next_task(worker)
    while block < len(sums):
        j, on_labor, on_inputs = firms.sector[block], 0.0, 0.0
        wage, bundle, exponent = prices.wage[j], prices.bundle[j], firms.exponent[j]
        for f in span(firms.producers, block):
            cost, labor = unit_cost(firms.labor_share[f], wage, bundle, firms.phi)
            weight = share[f] * exp(exponent * cost)
            on_labor += labor * weight
            on_inputs += (1 - labor) * weight
        sums[block, 0], sums[block, 1] = on_labor, on_inputs
        block = next_task(worker)

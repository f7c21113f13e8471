"""The rates after a scenario's entries, in order: for each customs record, and for whole sectors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.tariffs.rates import ProductRates, Rates


@dataclass(frozen=True, eq=False)
class Change:
    """One entry: the rate or the schedule that it sets, or adds, on the flows that it hits."""

    hit: Bools
    """(origin, sector, destination)"""
    to: float | Rates
    adds: bool = False


def product_rates(
    changes: Sequence[Change],
    start: Floats,
    origin: ArrayLike,
    sector: ArrayLike,
    destination: ArrayLike,
    product: pd.Categorical,
    digits: int | None = None,
) -> Floats:
    """Each record's new rate, given its rate at the `start`. A product that a schedule does not list keeps its own.

    A record without a product takes the mean over its sector's products. `digits` is as in `Rates.of_products`.
    """
    cell = np.asarray(origin), np.asarray(sector), np.asarray(destination)
    rate, product = np.asarray(start, dtype=float), pd.Categorical(product)
    for change in changes:
        schedule = change.to if isinstance(change.to, Rates) else None
        to, listed = schedule.rate[cell] if schedule else np.array(change.to), np.ones(1)
        if schedule and schedule.products:
            vague = product.codes < 0
            to = np.where(vague, to, schedule.of_products(origin, product, destination, digits))
            if vague.any():
                listed = np.where(vague, _listed_share(schedule.products, change.hit.shape[1])[cell], 1)
        kept = 1 if change.adds or (schedule and schedule.adds) else 1 - listed
        rate = np.where(change.hit[cell] & ~np.isnan(to), kept * rate + listed * to, rate)
    if (rate <= -1).any():
        raise InputError("The entries together take a rate to -100% or less. Take off fewer points.")
    return rate


def sector_rates(
    changes: Sequence[Change], base_rate: Floats, sigma: ArrayLike, base: Rates | None = None
) -> tuple[Floats, Floats]:
    """Each flow's new rate t′, and the log of what unequal rates on its products add to its price.

    Products are a CES nest with their sector's elasticity `sigma`, so they collapse exactly to two numbers: buyers'
    prices change by κ̂ = [Σ s κ̂_p^(1−σ)]^(1/(1−σ)) = exp(loss) (1 + t′)/(1 + t), and t′/(1 + t′) of spending is duty.
    Arrays are (origin, sector, destination).
    """
    seller, good, buyer = np.indices(base_rate.shape).reshape(3, -1)
    blank = pd.Categorical.from_codes(np.full(base_rate.size, -1), [])
    new = product_rates(changes, base_rate.ravel(), seller, good, buyer, blank).reshape(base_rate.shape)
    loss, size = np.zeros(base_rate.shape), base_rate.shape[1]
    for products, origins, destination in _baskets(changes, base):
        weights = products.weight[products.regime[origins, destination]]
        row, node = np.nonzero(weights)
        origin, sector, weight = origins[row], products.sector[node], weights[row, node]
        product = pd.Categorical.from_codes(node, products.codes)
        old = base_rate[origin, sector, destination]
        if base is not None:
            own = base.of_products(origin, product, destination)
            old = np.where(np.isnan(own), old, own)
        after = product_rates(changes, old, origin, sector, destination, product)

        group, count = row * size + sector, len(origins) * size
        exponent = np.broadcast_to(1 - np.asarray(sigma, dtype=float), size)
        exponent = np.where(exponent == 0, 1e-300, exponent)  # The Cobb-Douglas limit.
        spent = weight * (1 + old)
        share = spent / sum_by(group, spent, count)[group]
        # Relative to the flow's most appealing product, so that prohibitive rates do not underflow.
        term = exponent[sector] * (np.log1p(after) - np.log1p(old))
        top = np.full(count, -np.inf)
        np.maximum.at(top, group, term)
        gain = np.expm1(term - top[group])
        index = (top + np.log1p(sum_by(group, share * gain, count))).reshape(-1, size) / exponent
        received = share * (1 + gain) / (1 + after)
        rate = ratio(sum_by(group, received * after, count), sum_by(group, received, count)).reshape(-1, size)

        place, sold = np.nonzero(sum_by(group, np.ones(len(group)), count).reshape(-1, size))
        moved = sum_by(group, after != old, count).reshape(-1, size)[place, sold] > 0
        cell = origins[place], sold, destination
        new[cell] = np.where(moved, rate[place, sold], base_rate[cell])
        loss[cell] = np.where(moved, index[place, sold] - np.log1p(new[cell]) + np.log1p(base_rate[cell]), 0)
    return new, loss


def _baskets(changes: Sequence[Change], base: Rates | None) -> Iterator[tuple[ProductRates, Ints, int]]:
    """The pairs of countries whose change is by product, with the first schedule that gives their mix of products."""
    schedules = [(c.to.products, c.hit.any(axis=1)) for c in changes if isinstance(c.to, Rates) and c.to.products]
    if base is not None and base.products and changes:
        schedules.insert(0, (base.products, np.any([change.hit.any(axis=1) for change in changes], axis=0)))
    done = np.zeros(1, dtype=bool)
    for products, hit in schedules:
        pairs = hit & (products.regime >= 0) & ~done
        done = done | pairs
        for destination in np.flatnonzero(pairs.any(axis=0)):
            yield products, np.flatnonzero(pairs[:, destination]), int(destination)


def _listed_share(products: ProductRates, sectors: int) -> Floats:
    """The share of each flow whose products the schedule has a rate for. (origin, sector, destination)"""
    member = products.sector[:, None] == np.arange(sectors)
    return np.asarray(((products.weight * ~np.isnan(products.rate)) @ member)[products.regime].transpose(0, 2, 1))

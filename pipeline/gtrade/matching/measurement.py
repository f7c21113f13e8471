"""Measure section 2's facts in seller-buyer relationships, with their sampling covariance.

Nearly every fact is a ratio of two sums over firms, Σa/Σb. A firm moves its log by a/Σa − b/Σb, and the covariance
sums the products of these influences over firms. An exporter is one draw, however many markets it sells in.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse

from gtrade.errors import InputError, suggest
from gtrade.matching.facts import BINS, COLUMNS, DESTINATION_COLUMNS, PERCENTS, Facts
from gtrade.numerics.arrays import Floats, Ints, sum_by
from gtrade.report.output import support

CELLS_AT_ONCE = 2**22
PAIR = ["destination", "seller", "buyer"]


@dataclass(frozen=True)
class _Measured:
    statistic: str
    destination: str
    bin: int
    value: float
    sizes: Floats
    """Each firm's contribution, for disclosure control."""
    influence: Floats | None = None
    firms: Ints | None = None
    """The firms' numbers, where statistics of one population cover different firms."""


def measure_facts(
    relationships: pd.DataFrame,
    destinations: pd.DataFrame,
    home: str,
    hub: str | None = None,
    labor_shares: Floats | None = None,
) -> Facts:
    """Measure section 2's facts.

    Args:
        relationships: Sales by `seller`, `buyer` and `destination`, with their `value`. A pair's rows are summed.
        destinations: `absorption`, `market_share` and `value_added_share`, by `destination`.
        home: The exporters' country.
        hub: The market in which exporters are followed. Left out, the largest.
        labor_shares: Labour's share of variable costs, for each of the home country's producers.

    Returns:
        The facts, with their sampling covariance.
    """
    if "destination" in destinations:
        destinations = destinations.set_index("destination")
    for frame, needed in ((relationships, [*PAIR, "value"]), (destinations, DESTINATION_COLUMNS)):
        if lacking := [name for name in needed if name not in frame]:
            raise InputError(f"A table lacks {', '.join(lacking)}. It needs the columns {', '.join(needed)}.")
    seller, buyer, value, rows = _pairs(relationships)
    served = [name for name in destinations.index if name in rows]
    if not served:
        raise InputError("No sale goes to a listed destination. Use the same codes in both tables.")
    hub = hub or destinations.loc[served, "absorption"].idxmax()
    if hub not in served:
        raise InputError(f"The transactions have no sales to the hub {hub!r}. {suggest(hub, served)}")
    hub_buyers = np.bincount(seller[rows[hub]], minlength=seller.max() + 1)
    hub_sales = sum_by(seller[rows[hub]], value[rows[hub]], len(hub_buyers))

    # Populations are sampled independently: the exporters, each market's buyers, and the producers.
    populations = [[fact for name in served for fact in _exporters(name, seller[rows[name]], hub_buyers, hub_sales)]]
    populations += [list(_buyers(name, buyer[rows[name]])) for name in served]
    if labor_shares is not None:
        populations.append(list(_distribution("labor_share", home, 100 * labor_shares)))
    statistics = [
        {"statistic": fact.statistic, "destination": fact.destination, "bin": fact.bin, "value": fact.value}
        | support(fact.sizes)
        for population in populations
        for fact in population
    ]
    covariance = sparse.block_diag([_covariance(population) for population in populations]).toarray()
    known = destinations[destinations.index.isin([*served, home])]
    return Facts(home, hub, known, pd.DataFrame(statistics, columns=COLUMNS), covariance)


def _pairs(sales: pd.DataFrame) -> tuple[Ints, Ints, Floats, dict[str, Ints]]:
    """Each relationship's seller, buyer and value, and each destination's rows."""
    (market, names), (seller, sellers), (buyer, buyers) = (pd.factorize(sales[column]) for column in PAIR)
    value = sales["value"].to_numpy(float)
    if (np.minimum(market, np.minimum(seller, buyer)) < 0).any() or not np.isfinite(value).all():
        raise InputError("Some sales lack a seller, buyer, destination or value. Drop those rows.")
    pair, keys = pd.factorize((market * len(sellers) + seller) * len(buyers) + buyer)
    market, seller, buyer = np.unravel_index(keys, (len(names), len(sellers), len(buyers)))
    rows: dict[str, Ints] = {name: np.flatnonzero(market == code) for code, name in enumerate(names)}
    return seller, buyer, sum_by(pair, value, len(keys)), rows


def _exporters(destination: str, seller: Ints, hub_buyers: Ints, hub_sales: Floats) -> Iterator[_Measured]:
    firms, counts = np.unique(seller, return_counts=True)
    buyers, ones = counts.astype(float), np.ones(len(firms))
    in_hub = (hub_buyers[firms] > 0).astype(float)
    for statistic, sizes in {"exporters": ones, "relationships": buyers, "also_in_hub": in_hub}.items():
        yield _Measured(statistic, destination, 0, sizes.sum(), sizes)
    for percent, value in zip(PERCENTS, np.percentile(buyers, PERCENTS, method="inverted_cdf"), strict=True):
        yield _Measured("buyers_percentile", destination, percent, value, ones)
    ratios = [
        _ratio("buyers_per_exporter", destination, buyers, ones),
        *_distribution("buyers_share", destination, buyers),
        _ratio("share_in_hub", destination, in_hub, ones),
        _ratio("buyers_in_hub", destination, hub_buyers[firms].astype(float), in_hub),
        _ratio("sales_in_hub", destination, hub_sales[firms] / hub_sales.sum(), hub_buyers[firms] / hub_buyers.sum()),
    ]
    yield from (replace(fact, firms=firms) for fact in ratios)


def _buyers(destination: str, buyer: Ints) -> Iterator[_Measured]:
    sellers = np.unique(buyer, return_counts=True)[1].astype(float)
    yield _ratio("sellers_per_buyer", destination, sellers, np.ones(len(sellers)))
    yield from _distribution("sellers_share", destination, sellers)


def _distribution(statistic: str, destination: str, values: Floats) -> Iterator[_Measured]:
    edges = BINS[statistic]
    lower = edges[np.searchsorted(edges, values, side="right") - 1]
    for edge in edges:
        yield _ratio(statistic, destination, (lower == edge).astype(float), np.ones(len(values)), edge)


def _ratio(statistic: str, destination: str, top: Floats, bottom: Floats, edge: int = 0) -> _Measured:
    if not top.any():
        return _Measured(statistic, destination, edge, 0.0 if bottom.any() else np.nan, top)
    return _Measured(
        statistic, destination, edge, top.sum() / bottom.sum(), top, top / top.sum() - bottom / bottom.sum()
    )


def _covariance(population: list[_Measured]) -> Floats:
    """Ψ'Ψ, for the influences Ψ (firms, statistics). Dense blocks of rows are far faster than a sparse product."""
    influences = [np.empty(0) if fact.influence is None else fact.influence for fact in population]
    firms = [
        np.arange(len(influence)) if fact.firms is None else fact.firms[: len(influence)]
        for fact, influence in zip(population, influences, strict=True)
    ]
    starts = np.cumsum([0, *map(len, firms)])
    matrix = sparse.csc_array((np.concatenate(influences), np.concatenate(firms), starts)).tocsr()
    height = CELLS_AT_ONCE // len(population)
    total = np.zeros((len(population), len(population)))
    for first in range(0, matrix.shape[0], height):
        block = matrix[first : first + height].toarray()
        total += block.T @ block
    return total

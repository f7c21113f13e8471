"""Firms and customs records that resemble France's in 2005, for any world table and home country.

The targets are descriptive: firms and value added by sector, labour shares, and who trades how much. No model result
is one. The `first` generator aims only at Table A1 and Fact 2, and keeps its draws so that old results can be repeated.
"""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri

from gtrade.firms.records import Firms, Trade
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.synthetic.firm_targets import HEAVY_EXPORTS, HEAVY_IMPORTS, model_weights, sector_shares, trade_targets
from gtrade.synthetic.identifiers import identifiers
from gtrade.synthetic.traders import REACH_ELASTICITY as REACH_ELASTICITY
from gtrade.synthetic.traders import Population
from gtrade.world.harmonise import HarmonisedWorld

Generator = Literal["current", "first"]

MEAN_VALUE_ADDED = 2000.0
"""Thousands of euros."""
PARETO_TAIL = 1.1
LABOR_SHARE_SPREAD = 0.8
"""Standard deviation of its logit."""
MERCHANT_LABOR_SHARE = 0.2
EXPORT_DRAWS, IMPORT_DRAWS, RESALE_DRAWS = 16, 20, 3
"""Draws of a market for the average exporter, importer, and exporter of a non-tradable sector. One may come twice."""
RESALE_SHARE = 0.05
"""The most of its sales that a firm in a non-tradable sector exports."""
MOST_TILT = 7.0
"""Of the log odds of importing, towards goods. Beyond it, services keep too few importers to buy their imports."""
SELECTION_SPREAD = 0.5
"""Standard deviation over partners of their selection by size. The paper prints no figure, so each draws its own."""


def synthetic_firms(
    world: HarmonisedWorld, count: int = 417_657, seed: int = 0, generator: Generator = "current"
) -> Firms:
    """`count` firms, with sectors and partners as positions in the harmonised table."""
    rng, current = np.random.default_rng([seed, 2]), generator == "current"
    table, home, target = world.table, world.home, trade_targets()["target"]
    sector, sales, value_added = _accounts(world, count, rng, current)
    firms, tradable = Population(sector, value_added, rng), table.tradable[sector]
    n, j = world.labor_share.shape
    foreign = np.arange(n) != home
    markets = table.sales[home] * foreign
    sources = (table.intermediate[:, :, home] * foreign[:, None, None]).reshape(-1, j).T

    n_tradable, tradable_value_added = tradable.sum(), value_added[tradable].sum()
    exporter = firms.choose(firms.luck(markets.any(axis=1)[sector]), (1 - target["non_exporters"]) * n_tradable)
    heavy = firms.choose(
        firms.luck(exporter),
        target["heavy_exporters"] * n_tradable,
        target["heavy_exporters_value_added"] * tradable_value_added,
    )
    exported = sales * firms.intensity(exporter, heavy, HEAVY_EXPORTS)
    selection = rng.normal(np.zeros(n), SELECTION_SPREAD) if current else None
    firm, destination, value = firms.links(exported, markets, EXPORT_DRAWS, selection)
    exports = Trade(firm, destination, sector[firm], value)

    goods = (table.tradable | [known.merchant for known in table.sectors])[sector]
    luck, tilt = firms.luck(sources.any(axis=1)[sector]), 1.0 * goods + 2.0 * exporter
    wanted = target["importers"] * count, target["importers_value_added"] * value_added.sum()
    if current:
        weight = model_weights(world, sector, sales, value_added, exported)
        importer = _importers(firms, luck + tilt, goods, wanted, weight * ~exporter, target["non_traders_weight"])
    else:
        importer = firms.choose(luck + tilt, *wanted)
    heavy = firms.choose(
        firms.luck(importer) + tilt,
        target["heavy_importers"] * count,
        target["heavy_importers_value_added"] * value_added.sum(),
    )
    imported = (sales - value_added) * firms.intensity(importer, heavy, HEAVY_IMPORTS)
    selection = np.repeat(rng.normal(np.zeros(n), SELECTION_SPREAD), j) if current else None
    firm, source, value = firms.links(imported, sources, IMPORT_DRAWS, selection)
    imports = Trade(firm, source // j, source % j, value).summed()

    if current and markets.any():
        # Tradable sectors hold too few exporters for two-way traders to be the majority, so others resell.
        lacking = max(target["two_way"] * count - np.sum(exporter & importer), 0)
        reselling = firms.choose(firms.luck(importer & ~tradable) + goods, lacking)
        resold = reselling * sales * rng.uniform(0, RESALE_SHARE, count)
        firm, destination, value = firms.links(resold, np.tile(markets.sum(axis=0), (j, 1)), RESALE_DRAWS)
        exports += Trade(firm, destination, sector[firm], value)
    exports = exports.summed()

    accounts = {
        "firm_id": identifiers("S", count),
        "sector": sector,
        "sales": sales,
        "value_added": value_added,
        "input_purchases": sales - value_added,
        "exports": exports.by_firm(count),
        "imports": imports.by_firm(count),
    }
    return Firms(pd.DataFrame(accounts), exports, imports)


def as_delivered(firms: Firms, world: HarmonisedWorld) -> dict[str, pd.DataFrame]:
    """The three tables that a user would bring."""
    frames = firms.frames(world.table)
    names = firms.table["firm_id"].array

    def customs(links: pd.DataFrame, partner: str) -> pd.DataFrame:
        named = links.rename(columns={"firm": "firm_id", "partner": partner})
        return named.assign(firm_id=names.take(links["firm"].to_numpy()))

    return {
        "firms": frames["firms"].drop(columns="imports"),
        "exports": customs(frames["exports"], "destination").drop(columns="sector"),
        "imports": customs(frames["imports"], "origin"),
    }


def _accounts(
    world: HarmonisedWorld, count: int, rng: np.random.Generator, current: bool
) -> tuple[Ints, Floats, Floats]:
    """Each firm's sector, sales and value added. Labour shares are independent of sales, or else of value added."""
    firm_share, value_added_share = sector_shares(world)
    j = len(firm_share)
    sector = np.repeat(np.arange(j, dtype=np.int32), _apportion(count, firm_share))
    size = _sizes(sector, rng)
    merchant = np.array([known.merchant for known in world.table.sectors])
    typical = np.where(merchant, MERCHANT_LABOR_SHARE, world.labor_share[world.home].clip(0.05, 0.9))
    drawn = rng.normal(logit(typical)[sector], LABOR_SHARE_SPREAD)
    if current:
        # With the table's sales-weighted mean, rescaling to the table pushes no share above 1.
        for _ in range(6):
            mean = ratio(sum_by(sector, size * expit(drawn), j), sum_by(sector, size, j), empty=0.5)
            drawn += (logit(typical) - logit(mean))[sector]
        size = size * expit(drawn)
    value_added = size * ratio(value_added_share, sum_by(sector, size, j))[sector] * count * MEAN_VALUE_ADDED
    return sector, value_added / expit(drawn), value_added


def _importers(
    firms: Population, luck: Floats, goods: Bools, wanted: tuple[float, float], weight: Floats, left: float
) -> Bools:
    """The `wanted` count and value added, from sectors that handle `goods` just enough that this `weight` is `left`.

    Importers make 60% of value added in the accounts and non-traders 60% in the model. Both can hold, because those
    sectors are larger in the accounts than in the world table.
    """
    low, high, tried = 0.0, MOST_TILT, []
    for _ in range(5):
        middle = (low + high) / 2
        tried.append(firms.choose(luck + middle * goods, *wanted))
        low, high = (middle, high) if weight[~tried[-1]].sum() < left else (low, middle)
    return min(tried, key=lambda chosen: abs(weight[~chosen].sum() - left))


def _apportion(count: int, shares: Floats) -> Ints:
    """Whole numbers in these proportions, and at least one for each positive share while there are enough."""
    whole = np.diff(np.round(np.cumsum(shares) * count / shares.sum()), prepend=0).astype(np.int64)
    for empty in np.flatnonzero((whole == 0) & (shares > 0)):
        if whole.max() > 1:
            whole[whole.argmax()] -= 1
            whole[empty] += 1
    return whole


def _sizes(sector: Ints, rng: np.random.Generator) -> Floats:
    """A Pareto upper tail over a log-normal lower half, drawn one to a quantile so that no firm swallows its sector."""
    quantile = np.concatenate([(rng.permutation(n) + rng.uniform(0.25, 0.75, n)) / n for n in np.bincount(sector) if n])
    return np.asarray((1 - quantile) ** (-1 / PARETO_TAIL) * np.exp(np.minimum(ndtri(quantile), 0)))

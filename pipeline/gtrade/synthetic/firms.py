"""Firms and customs records that resemble France's in 2005, for any world table and home country.

The targets are descriptive: firms and value added by sector, and who trades how much. No model result is one.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri

from gtrade.firms.records import Firms, Trade
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by
from gtrade.synthetic.firm_targets import HEAVY_EXPORTS, HEAVY_IMPORTS, sector_shares, trade_targets
from gtrade.synthetic.identifiers import identifiers
from gtrade.world.harmonise import HarmonisedWorld

MEAN_VALUE_ADDED = 2000.0
"""Thousands of euros."""
PARETO_TAIL = 1.1
LABOR_SHARE_SPREAD = 0.8
"""Standard deviation of its logit."""
MERCHANT_LABOR_SHARE = 0.2
EXPORT_DRAWS, IMPORT_DRAWS = 16, 20
"""Draws of a market for the average exporter and importer. A market may be drawn twice."""
REACH_ELASTICITY = 0.45
"""Of a firm's number of draws to its size."""


@dataclass(frozen=True)
class _Population:
    sector: Ints
    value_added: Floats
    rng: np.random.Generator

    def choose(self, among: Bools, count: float, value_added: float | None, tilt: Floats | float = 0.0) -> Bools:
        """Pick `count` firms, favouring size just enough that they make this much value added."""
        pool = np.flatnonzero(among)
        size, count = self.value_added[pool], min(round(count), len(pool))
        luck = self.rng.logistic(size=len(pool)) + np.broadcast_to(tilt, among.shape)[pool]
        log_size = np.log(size)

        def top(slope: float) -> Ints:
            return np.argpartition(-(slope * log_size + luck), count - 1)[:count]

        low, high = (1.0, 1.0) if value_added is None else (-3.0, 6.0)
        while high - low > 1e-3:
            middle = (low + high) / 2
            low, high = (middle, high) if size[top(middle)].sum() < (value_added or 0) else (low, middle)
        chosen = np.zeros(len(among), dtype=bool)
        chosen[pool[min(map(top, (low, high)), key=lambda picked: abs(size[picked].sum() - (value_added or 0)))]] = True
        return chosen

    def intensity(self, trading: Bools, heavy: Bools, threshold: float) -> Floats:
        """Trade's share of sales or inputs: above the threshold for heavy traders, and below it for the others."""
        light, above = self.rng.beta(0.8, 1.6, len(trading)), self.rng.beta(1.0, 1.5, len(trading))
        return np.where(heavy, threshold + (1 - threshold) * above, threshold * light * trading)

    def links(self, totals: Floats, flows: Floats, mean_draws: float) -> tuple[Ints, Ints, Floats]:
        """Split each firm's total over markets, by its sector's row of `flows`. Larger firms reach more."""
        traders = np.flatnonzero(totals > 0).astype(np.int32)
        reach = self.value_added[traders] ** REACH_ELASTICITY
        draws = 1 + self.rng.poisson((mean_draws - 1) * ratio(reach * len(reach), reach.sum()))
        firm = np.repeat(traders, draws)
        # A market's size shows half in how often it is drawn and half in what is traded with it.
        weight = np.sqrt(ratio(flows, flows.sum(axis=1, keepdims=True)))
        market = np.empty(len(firm), np.int32)
        sector = self.sector[firm]
        for j, start, count in zip(*np.unique(sector, return_index=True, return_counts=True), strict=True):
            market[start : start + count] = self.rng.choice(flows.shape[1], count, p=weight[j] / weight[j].sum())
        value = weight[sector, market] * self.rng.lognormal(0, 1, len(firm))
        return firm, market, value * ratio(totals, sum_by(firm, value, len(totals)))[firm]


def synthetic_firms(world: HarmonisedWorld, count: int = 417_657, seed: int = 0) -> Firms:
    """`count` firms, with sectors and partners as positions in the harmonised table."""
    rng = np.random.default_rng([seed, 2])
    table, home, target = world.table, world.home, trade_targets()["target"]
    firm_share, value_added_share = sector_shares(world)
    sector = np.repeat(np.arange(len(table.sectors), dtype=np.int32), _apportion(count, firm_share))
    size = _sizes(sector, rng)
    value_added = (
        size * ratio(value_added_share, sum_by(sector, size, len(firm_share)))[sector] * count * MEAN_VALUE_ADDED
    )

    merchant = np.array([known.merchant for known in table.sectors])
    typical = np.where(merchant, MERCHANT_LABOR_SHARE, world.labor_share[home].clip(0.05, 0.9))
    sales = value_added / expit(rng.normal(logit(typical)[sector], LABOR_SHARE_SPREAD))
    purchases = sales - value_added

    foreign = np.arange(len(table.countries)) != home
    markets = table.sales[home] * foreign
    sources = (table.intermediate[:, :, home] * foreign[:, None, None]).reshape(-1, len(table.sectors)).T
    firms, tradable = _Population(sector, value_added, rng), table.tradable[sector]
    n_tradable, tradable_value_added = tradable.sum(), value_added[tradable].sum()

    exporter = firms.choose(markets.any(axis=1)[sector], (1 - target["non_exporters"]) * n_tradable, None)
    heavy = firms.choose(
        exporter, target["heavy_exporters"] * n_tradable, target["heavy_exporters_value_added"] * tradable_value_added
    )
    exported = sales * firms.intensity(exporter, heavy, HEAVY_EXPORTS)
    firm, destination, value = firms.links(exported, markets, EXPORT_DRAWS)
    exports = Trade(firm, destination, sector[firm], value).summed()

    tilt, total = 1.0 * (table.tradable | merchant)[sector] + 2.0 * exporter, value_added.sum()
    importer = firms.choose(
        sources.any(axis=1)[sector], target["importers"] * count, target["importers_value_added"] * total, tilt
    )
    heavy = firms.choose(
        importer, target["heavy_importers"] * count, target["heavy_importers_value_added"] * total, tilt
    )
    firm, source, value = firms.links(
        purchases * firms.intensity(importer, heavy, HEAVY_IMPORTS), sources, IMPORT_DRAWS
    )
    imports = Trade(firm, source // len(table.sectors), source % len(table.sectors), value).summed()

    accounts = {
        "firm_id": identifiers("S", count),
        "sector": sector,
        "sales": sales,
        "value_added": value_added,
        "input_purchases": purchases,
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

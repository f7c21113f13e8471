"""Firms and their sales to each other, aimed at the network paper's Table 12 and the direct shares of 13 and 14.

Total shares are not aimed at: they follow from the network. In `belgium_sectors.csv`, the fractions of firms that
trade and the dispersion of size are our choices; outside wholesale and retail the fractions average the paper's.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import brentq, least_squares
from scipy.special import expit, ndtri

from gtrade.firms.network.broad_sectors import BROAD_SECTORS
from gtrade.network.economy import Economy
from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.settings.arguments import validated
from gtrade.settings.network import SyntheticBelgium
from gtrade.shipped import shipped

BILLION = 1e6
"""In thousands of euros, the unit of the tables."""
MARKUP_NOISE = 0.2
SELECTION_NOISE = 0.5
"""Blurs the rule that the largest firms trade, in standard deviations of size."""
SUPPLIERS_BY_SIZE, CUSTOMERS_BY_SIZE = 0.45, 0.7
"""Elasticities of the number of partners to purchases and to domestic sales."""
OWN_DIVISION = 0.2
"""Share of links that are drawn within the buyer's division."""
LINK_NOISE = 1.3
MAX_SOLD_TO_FIRMS = 0.97
BALANCING_ROUNDS = 25


def total_targets() -> pd.DataFrame:
    """Table 11 for 2012, in billions of euros."""
    return pd.read_csv(shipped("data_synthetic/targets/belgium_totals.csv"), index_col="population")


def sector_targets() -> pd.DataFrame:
    """Tables 12 to 14, with the `sales` that Table 14 implies, since Table 12's outputs do not add up."""
    targets = pd.read_csv(shipped("data_synthetic/targets/belgium_sectors.csv"), index_col="broad_sector")
    implied = targets["exports"] / targets["export_share_weighted"]
    return targets.assign(sales=implied * total_targets().loc["sample", "sales"] / implied.sum())


def synthetic_belgium(count: int = 98_745, suppliers: float = 40, seed: int = 0) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Firms, and links between their rows, in the layout of a cleaned network. Fewer firms make a smaller economy."""
    rng, targets = np.random.default_rng([seed, 63]), sector_targets()
    scale = count / targets["firms"].sum()
    counts = np.diff(np.round(targets["firms"].cumsum() * scale), prepend=0).astype(int)
    sectors = [_sector(target, n, scale, rng) for (_, target), n in zip(targets.iterrows(), counts, strict=True)]
    firms = pd.concat(sectors).sort_values("sector", kind="stable", ignore_index=True)
    room = (firms["sales"] - firms["exports"]).to_numpy()
    flows = _links(firms["purchases"].to_numpy(), room, firms["sector"].to_numpy(), suppliers, rng)
    firms = firms.assign(purchases=flows.sum(axis=0), household_sales=room - flows.sum(axis=1))
    links = flows.tocoo()
    return firms, pd.DataFrame({"seller": links.row, "buyer": links.col, "value": links.data}, copy=False)


def synthetic_network(firms: int = 98_745, seed: int = 0, suppliers: float = 40) -> Economy:
    """Invented firms that imitate Belgium's, and their sales to each other. Nothing about them is evidence.

    Args:
        firms: How many, from 500. Fewer make a smaller economy.
        seed: Of every draw.
        suppliers: The mean number of domestic suppliers.

    Returns:
        An economy in thousands of euros, for the functions of `gtrade.network`.
    """
    size = validated(SyntheticBelgium, firms=firms, suppliers=suppliers)
    return Economy.from_tables(*synthetic_belgium(size.firms, size.suppliers, seed))


def achieved_moments(firms: pd.DataFrame) -> pd.DataFrame:
    """What `sector_targets` aims at, with counts and amounts scaled to the paper's number of firms."""
    cost = firms["labor_cost"] + firms["imports"] + firms["purchases"]
    groups = firms.assign(
        firms=1,
        cost=cost,
        value_added=firms["sales"] - firms["imports"] - firms["purchases"],
        import_share_mean=firms["imports"] / cost,
        export_share_mean=firms["exports"] / firms["sales"],
    ).groupby("broad_sector")
    totals = groups.sum() * total_targets().loc["sample", "firms"] / len(firms)
    achieved = (totals[["value_added", "sales", "imports", "exports"]] / BILLION).assign(
        firms=totals["firms"],
        **groups[["import_share_mean", "export_share_mean"]].mean(),
        import_share_weighted=totals["imports"] / totals["cost"],
        export_share_weighted=totals["exports"] / totals["sales"],
    )
    return achieved.loc[list(BROAD_SECTORS)]


def _sector(target: pd.Series, count: int, scale: float, rng: np.random.Generator) -> pd.DataFrame:
    # Sizes are evenly spaced quantiles, so that no seed draws a firm as large as the country.
    rank = rng.permutation(ndtri((np.arange(count) + 0.5) / count))
    size = np.exp(target["size_dispersion"] * rank)
    sales = _scaled(size, target["sales"] * BILLION * scale)
    total_cost = target["imports"] / target["import_share_weighted"]
    cost = _scaled(size * rng.lognormal(0, MARKUP_NOISE, count), total_cost * BILLION * scale)
    import_goals = target["import_share_mean"], target["import_share_weighted"]
    export_goals = target["export_share_mean"], target["exports"] / target["sales"]
    imports = cost * _trade_shares(rank, cost, target["importers"], import_goals, rng)
    exports = sales * _trade_shares(rank, sales, target["exporters"], export_goals, rng)

    bought = (target["sales"] - target["value_added"] - target["imports"]) * BILLION * scale
    noise, domestic = rng.normal(0, 0.9, count), cost - imports
    purchases = domestic * expit(
        noise + brentq(lambda a: domestic @ expit(a + noise) - min(bought, 0.9 * domestic.sum()), -30, 30)
    )
    divisions = BROAD_SECTORS[str(target.name)]
    return pd.DataFrame(
        {
            "sector": rng.choice(divisions, count, p=rng.dirichlet(np.full(len(divisions), 2.0))),
            "broad_sector": target.name,
            "sales": sales,
            "labor_cost": domestic - purchases,
            "imports": imports,
            "exports": exports,
            "purchases": purchases,
            "tangible_assets": (domestic - purchases) * rng.lognormal(0, 1, count),
        }
    )


def _trade_shares(
    rank: Floats, weight: Floats, fraction: float, goals: tuple[float, float], rng: np.random.Generator
) -> Floats:
    """Logistic in size among the firms that trade, with the level and slope that give the mean and weighted mean."""
    score = rank + rng.normal(0, SELECTION_NOISE, len(rank))
    trades, noise = score >= np.quantile(score, 1 - fraction), rng.normal(0, 1.2, len(rank))

    def shares(line: Floats) -> Floats:
        return 0.98 * trades * expit(line[0] + line[1] * rank + noise)

    def gaps(line: Floats) -> Floats:
        return np.array([shares(line).mean(), np.average(shares(line), weights=weight)]) / goals - 1

    return shares(least_squares(gaps, np.zeros(2), bounds=([-12, -3], [12, 3])).x)


def _links(
    purchases: Floats, room: Floats, division: Ints, suppliers: float, rng: np.random.Generator
) -> sparse.csc_array:
    """Sales that add up to each buyer's purchases and fit in each seller's `room`. Firms are sorted by division."""
    count = len(room)
    wanted = _scaled(purchases**SUPPLIERS_BY_SIZE * rng.lognormal(0, 0.4, count), suppliers * count)
    buyer = np.repeat(np.arange(count, dtype=np.int32), np.maximum(np.round(wanted), 1).astype(int))
    # Each seller holds raffle tickets in proportion to its reach, and a division's tickets lie together.
    tickets = np.ceil(_scaled(room**CUSTOMERS_BY_SIZE * rng.lognormal(0, 0.7, count), 50.0 * count)).astype(int)
    edges, holder = np.r_[0, tickets.cumsum()], np.repeat(np.arange(count, dtype=np.int32), tickets)
    first, last = (edges[np.searchsorted(division, division, side)] for side in ("left", "right"))
    drawn = rng.integers(len(holder), size=len(buyer), dtype=np.int32)
    near = np.flatnonzero(rng.random(len(buyer), np.float32) < OWN_DIVISION)
    drawn[near] = rng.integers(first[buyer[near]], last[buyer[near]])
    seller = holder[drawn]
    seller, buyer = seller[seller != buyer], buyer[seller != buyer]
    flows = sparse.csc_array((rng.lognormal(0, LINK_NOISE, len(buyer)), (seller, buyer)), shape=(count, count))

    by_seller = room / tickets
    for _ in range(BALANCING_ROUNDS):
        by_buyer = ratio(purchases, flows.T @ by_seller)
        by_seller = np.minimum(by_seller, ratio(MAX_SOLD_TO_FIRMS * room, flows @ by_buyer, np.inf))
    flows.data *= by_seller[flows.indices] * np.repeat(by_buyer, np.diff(flows.indptr))
    return flows


def _scaled(values: Floats, total: float) -> Floats:
    return values * (total / values.sum())

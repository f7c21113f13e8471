"""An invented European Union: trade shares by gravity, and France's transactions simulated from the matching model.

Three scales are set to the totals in the paper's Appendix A. Nothing aims at Table 1.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from gtrade.errors import InputError
from gtrade.matching.facts import Facts
from gtrade.matching.markets import Markets, reach_per_ease
from gtrade.matching.measurement import measure_facts
from gtrade.matching.parameters import Parameters
from gtrade.matching.simulation import Market, simulate_labor_shares, simulate_sales
from gtrade.matching.suppliers import with_a_supplier
from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief
from gtrade.synthetic.trade_shares import HOME, published_totals, synthetic_union

STREAM = 52
PRODUCERS = 100_000
# Standard deviations of logs, and the elasticity of λ to market share. All are invented.
SIZE_SPREAD, EASE_SPREAD, PRESENCE_SPREAD, EASE_ELASTICITY = 1.5, 0.2, 0.2, 0.5


@dataclass(frozen=True)
class SyntheticTransactions(Brief):
    """The tables that a user would bring, and the truth behind them."""

    transactions: pd.DataFrame
    destinations: pd.DataFrame
    producers: pd.DataFrame
    ease: pd.Series
    """The true λ of each destination."""
    moments: pd.DataFrame
    """Each published total beside the one achieved."""

    def facts(self) -> Facts:
        """What the estimation takes from these tables."""
        labor_shares = self.producers["labor_cost"] / (self.producers["labor_cost"] + self.producers["input_purchases"])
        return measure_facts(self.transactions, self.destinations, HOME, labor_shares=labor_shares.to_numpy())


def synthetic_transactions(
    parameters: Parameters | None = None, scale: float = 1.0, seed: int = 0
) -> SyntheticTransactions:
    """Simulate one year of French sales to 24 countries.

    Args:
        parameters: The truth. Left out, the paper's estimates.
        scale: Exporters and buyers, relative to the paper's.
        seed: Of every draw.

    Returns:
        The tables `transactions`, `destinations` and `producers`, with the true λ.
    """
    if not 0 < scale < np.inf:
        raise InputError(f"The scale is {scale}. Make it positive: 1 is the paper's size.")
    parameters = parameters or Parameters()
    rng = np.random.default_rng([seed, STREAM])
    shares, absorption = synthetic_union(seed)
    targets = published_totals() * scale
    # Workers do between 8% and 22% of the subtasks, whatever β is.
    outsourcing = pd.Series(rng.uniform(0.78, 0.92, len(shares)), shares.index)
    abroad = shares.index.drop(HOME)
    size, share, chance = (series[abroad].to_numpy() for series in (absorption, shares[HOME], outsourcing))
    markets = _markets(parameters, size, share, chance, targets, rng)

    frames, realised = [], shares[HOME].copy()
    for name, sales in zip(abroad, simulate_sales(parameters, markets, rng), strict=True):
        # Like a statistical office, report the share that France did win, not the one it could expect.
        realised[name] = max(len(sales.seller), 1) / sales.outsourced
        value = sales.spending * rng.lognormal(0, SIZE_SPREAD, sales.buyer.max(initial=0) + 1)[sales.buyer]
        value = scale * realised[name] * absorption[name] * (value / value.sum())
        frames.append(pd.DataFrame({"seller": sales.seller, "buyer": sales.buyer + 1, "value": value}))
    transactions = pd.concat(frames, keys=pd.CategoricalIndex(abroad), names=["destination", None]).reset_index(level=0)
    # A seller's number gives away its rank in cost, which no real identifier does.
    seller, sellers = pd.factorize(transactions["seller"])
    transactions["seller"] = rng.permutation(len(sellers))[seller] + 1

    achieved = {
        "exporters": len(sellers),
        "buyers": sum(frame["buyer"].nunique() for frame in frames),
        "exports": transactions["value"].sum(),
    }
    destinations = {
        "absorption": scale * absorption,
        "market_share": realised,
        "value_added_share": 1 - (1 - parameters.beta) * outsourcing,
    }
    return SyntheticTransactions(
        transactions[["seller", "buyer", "destination", "value"]].reset_index(drop=True),
        pd.DataFrame(destinations).rename_axis("destination").reset_index(),
        _producers(parameters, outsourcing[HOME], round(scale * PRODUCERS), rng),
        pd.Series([market.ease for market in markets], abroad),
        pd.DataFrame({"target": targets, "achieved": achieved}).rename_axis("moment").reset_index(),
    )


def _markets(
    parameters: Parameters,
    size: Floats,
    share: Floats,
    outsourcing: Floats,
    targets: pd.Series,
    rng: np.random.Generator,
) -> list[Market]:
    """Buyers in proportion to market size, and an ease that rises with market share, at the published totals."""
    trials, kinds = parameters.tasks * np.array(parameters.subtasks), np.array(parameters.subtask_shares)
    firms = size * rng.lognormal(0, PRESENCE_SPREAD, len(size))
    firms *= targets["buyers"] / (firms @ with_a_supplier((share * outsourcing)[:, None], trials[:, None], kinds))
    presence = np.ceil(firms * (kinds @ trials))

    ease = share**EASE_ELASTICITY * rng.lognormal(0, EASE_SPREAD, len(size))
    reach = ease * reach_per_ease(parameters.gamma, parameters.phi, presence, outsourcing)
    relationships = share * presence * outsourcing

    def excess_exporters(log_factor: float) -> float:
        markets = Markets(parameters.gamma, np.exp(log_factor) * reach, relationships)
        return markets.sellers(int(np.argmax(relationships / reach))).anywhere() - targets["exporters"]

    ease *= np.exp(brentq(excess_exporters, *np.log([1e-3 / reach.max(), 1e6 / reach.min()])))
    return [Market(*values) for values in zip(ease, share, presence.astype(int).tolist(), outsourcing, strict=True)]


def _producers(parameters: Parameters, outsourcing: float, count: int, rng: np.random.Generator) -> pd.DataFrame:
    labor_share = simulate_labor_shares(parameters, outsourcing, count, rng)
    costs = rng.lognormal(0, SIZE_SPREAD, count)
    columns = {"labor_cost": labor_share * costs, "input_purchases": (1 - labor_share) * costs}
    return pd.DataFrame({"firm_id": np.arange(1, count + 1), **columns})

"""Section 7: trade elasticities and the gains from trade, against the formula of Arkolakis, Costinot and
Rodríguez-Clare (ACR)."""

import numpy as np
import pandas as pd

from gtrade.advantage.economy import Markets
from gtrade.advantage.equilibrium import Equilibrium, solve_again
from gtrade.advantage.model import FOREIGN, HOME
from gtrade.advantage.simulation import Observation
from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.plausibility.sizes import check_size
from gtrade.settings.sizes import parse_size

ELASTICITY_CAP = 7 / 3.751
"""Elasticities from this multiple of θ upwards, 7 in model (b), come from a handful of firms and are left out."""


def liberalise(base: Equilibrium, cut: float | str = 0.1) -> Observation:
    """Lower trade costs, and close the economy. Both gains run from the more closed economy to the more open.

    Args:
        base: From `solve`.
        cut: τ is divided by 1 + `cut`, which is a fraction or text such as "10%".

    Returns:
        By sector, the `trade_elasticity`, and `gain_small` and `gain_full` in log points per unit of spending. For the
        whole economy, each gain in percent: `actual`, and by the `multi_sector` and `one_sector` formulas.
    """
    cut = parse_size(cut)
    economy, model = base.economy, base.economy.model
    if not 1 < 1 + cut <= model.tau:
        raise InputError(
            f"The cut is {cut:g}, and must be above 0 and at most tau − 1 = {model.tau - 1:g}. For a tenth, write 10%."
        )
    check_size(cut, "The cut")
    freer, autarky = solve_again(economy, base, model.tau / (1 + cut)), solve_again(economy, base, np.inf)

    elasticity = trade_elasticity(base.markets.shares, freer.markets.shares, cut)
    kept = (elasticity > 0) & (elasticity < ELASTICITY_CAP * model.theta)
    aggregate = trade_elasticity(_aggregate(base), _aggregate(freer), cut).item()
    sectors = {"trade_elasticity": np.where(kept, elasticity, np.nan)}
    totals = {"aggregate_elasticity": aggregate, "sectors_left_out": float(np.sum(~kept))}

    weights = economy.sectors.spending[kept] / economy.sectors.spending[kept].sum()
    for name, closed, opened in (("small", base, freer), ("full", autarky, base)):
        sectors[f"gain_{name}"] = sector_gains(closed.markets, opened.markets, base.markets)
        home_share_fall = np.log(closed.markets.shares[HOME, HOME, kept] / opened.markets.shares[HOME, HOME, kept])
        aggregate_fall = np.log((1 - closed.import_shares[HOME]) / (1 - opened.import_shares[HOME]))
        totals[f"actual_{name}"] = 100 * (opened.log_welfare - closed.log_welfare)
        totals[f"multi_sector_{name}"] = 100 * weights @ (home_share_fall / elasticity[kept])  # (35)
        totals[f"one_sector_{name}"] = 100 * aggregate_fall / aggregate
    return pd.DataFrame(sectors), totals


def trade_elasticity(before: Floats, after: Floats, cut: float) -> Floats:
    """(33) and (34), signed to be positive, from shares (markets, origins, sectors). Not finite if a flow is 0."""

    def openness(shares: Floats) -> Floats:
        return np.log(shares[HOME, FOREIGN] * shares[FOREIGN, HOME] / (shares[HOME, HOME] * shares[FOREIGN, FOREIGN]))

    with np.errstate(divide="ignore", invalid="ignore"):
        return (openness(after) - openness(before)) / (2 * np.log1p(cut))


def sector_gains(closed: Markets, opened: Markets, base: Markets) -> Floats:
    """(A13): ΔΠ/(αY) − Δlog P in units of home labour, with αY from `base`. (sectors,)"""

    def value(markets: Markets) -> Floats:
        wage = markets.conditions.wage
        profit = markets.profit[:, HOME].sum(axis=0) / wage
        return profit * base.conditions.wage / base.spending[HOME] - (markets.log_price[HOME] - np.log(wage))

    return value(opened) - value(closed)


def _aggregate(equilibrium: Equilibrium) -> Floats:
    return equilibrium.markets.sales.sum(axis=2, keepdims=True)

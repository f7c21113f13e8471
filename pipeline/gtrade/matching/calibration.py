"""Find an economy whose equilibrium has given trade shares and value-added shares.

Labour is measured in units that make every wage 1. Trade balances, as in the paper, so the trade shares decide the
countries' sizes too.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import expit

from gtrade.checks import warn
from gtrade.errors import InputError
from gtrade.matching.economy import Economy, Households, State
from gtrade.matching.equilibrium import WARM_UP_SWEEPS, find_root, trading_blocs
from gtrade.matching.parameters import Parameters, Technology
from gtrade.numerics.arrays import Floats

# Printed shares may sum to a little over 1.
ROUNDING = 0.01
DOUBTFUL_OUTSIDE = 0.5


def calibrate(
    trade_shares: pd.DataFrame,
    technology: Technology | None = None,
    value_added_share: ArrayLike = 0.3,
    *,
    households: Households | None = None,
    population: float = 5e7,
    firms: float = 2.5e6,
    friction_share: float = 0.5,
) -> State:
    """Find the equilibrium that has these trade shares.

    Args:
        trade_shares: Square, in which rows buy. What a row lacks of 1 is bought from countries outside the table. It
            counts as bought at home, which keeps every share between the listed countries as given.
        technology: From `Parameters.technology`. Left out, at the paper's estimates and θ = 4.
        value_added_share: One for all countries, or one for each. A series is matched by its labels.
        households: Their spending and search. Left out, 60% goes to services.
        population: Households in all countries together.
        firms: Active firms in all countries together. The ease of matching at home, common to all countries and to
            households, is set to give that many.
        friction_share: The shares reveal only λ d^(−θ), and this part of its log goes to λ.

    Returns:
        The equilibrium, which is the baseline of `counterfactual`.
    """
    if not (population > 0 and firms > 0 and 0 <= friction_share <= 1):
        raise InputError("Make population and firms positive, and friction_share between 0 and 1.")
    shares = _closed(trade_shares)
    size, households = len(shares), households or Households()
    technology = technology or Parameters().technology()
    intermediate_share = 1 - _by_country(value_added_share, trade_shares.index)
    quotes = np.array([_quotes(technology, share) for share in intermediate_share])
    gamma, ones = technology.gamma, np.ones((size, size))

    wage = np.ones((size, technology.labor_types))
    blank = Economy(tuple(trade_shares.index), technology, households, np.ones(size), wage, ones, ones)
    output = _balanced_purchases(shares) / intermediate_share
    income = output * (1 - intermediate_share) / (1 - households.service_share)
    subtasks = technology.task_ease @ technology.mean_subtasks

    def state_at(logs: Floats) -> State:
        local_firms, home_ease = np.exp(logs[:-1]), np.exp(logs[-1])
        presence = ((1 - gamma) * quotes * (subtasks * local_firms) ** technology.phi) ** (1 / (1 - gamma))  # (12)
        unit = State(blank, wage, presence, local_firms)
        labor = unit.labor_share * output[:, None]  # (24)
        labor[:, 0] += households.service_share * income  # (25)
        at_home = np.diag(shares) * presence
        access = shares * presence[:, None] / at_home  # λ d^(−θ) over λ at home, by (21)
        # Access that beats the home market's is all ease of matching, since d is at least 1.
        barrier = np.minimum(access, 1)
        economy = replace(
            blank,
            households=replace(households, local_ease=home_ease * households.local_ease),
            productivity=at_home / (home_ease * unit.producers),
            labor=labor * (population / income.sum()),
            iceberg=np.where(access > 0, barrier ** ((friction_share - 1) / technology.theta), np.inf),
            ease=home_ease * barrier**friction_share * np.maximum(access, 1),
        )
        return replace(unit, economy=economy)

    def gaps(logs: Floats) -> Floats:
        state = state_at(logs)
        return np.log(np.append(state.active_firms() / state.firms, state.firms.sum() / firms))

    logs = np.log(np.append(firms * income / income.sum(), 1.0))
    with np.errstate(divide="ignore"):  # Zero trade means an infinite iceberg cost.
        for _ in range(WARM_UP_SWEEPS):
            # The easier the matching, the fewer firms share the same buyers.
            active = state_at(logs).active_firms()
            logs = np.log(np.append(firms * active / active.sum(), np.exp(logs[-1]) * active.sum() / firms))
        return state_at(find_root(gaps, logs, "The calibration"))


def _closed(trade_shares: pd.DataFrame) -> Floats:
    """The shares, with columns in the order of the rows and each home share as the remainder."""
    countries = trade_shares.index
    if not countries.is_unique or sorted(countries) != sorted(trade_shares.columns):
        raise InputError("The trade shares must have each country once as a row and once as a column.")
    shares = trade_shares[countries].to_numpy(float, copy=True)
    totals = shares.sum(axis=1)
    home = np.diag(shares) + 1 - totals
    if (bad := ~((shares.min(axis=1) >= 0) & (totals <= 1 + ROUNDING) & (home > 0))).any():
        raise InputError(
            f"The trade shares of {', '.join(map(str, countries[bad]))} are negative, blank, or leave nothing for "
            "home. Make each row one buyer's shares of its spending, which sum to at most 1."
        )
    # A blank diagonal leaves the home share to be inferred, which is no doubt.
    if (short := (np.diag(shares) > 0) & (1 - totals > DOUBTFUL_OUTSIDE)).any():
        cause = (
            f"The trade shares of {', '.join(map(str, countries[short]))} sum to under {1 - DOUBTFUL_OUTSIDE:g}, and "
            "the rest counts as bought at home"
        )
        warn("trade-shares-incomplete", cause, "Check that rows buy, or add the missing partners as one country")
    np.fill_diagonal(shares, home)
    if trading_blocs(shares).max() > 0:
        raise InputError("Some countries in the trade shares have no trade with the rest. Calibrate each group apart.")
    return shares


def _by_country(value_added_share: ArrayLike, countries: pd.Index) -> Floats:
    labelled = isinstance(value_added_share, pd.Series) and not isinstance(value_added_share.index, pd.RangeIndex)
    values = np.asarray(pd.Series(value_added_share).reindex(countries) if labelled else value_added_share, float)
    if values.shape not in {(), (1,), (len(countries),)} or np.isnan(values).any():
        raise InputError("Give one value_added_share, or one for each country in the trade shares.")
    return np.broadcast_to(values, len(countries))


def _balanced_purchases(shares: Floats) -> Floats:
    """Shares of world purchases of intermediates at which every country sells as much as it buys."""
    return np.linalg.solve(np.eye(len(shares)) - shares.T + 1, np.ones(len(shares))).astype(float)


def _quotes(technology: Technology, intermediate_share: float) -> float:
    """ν_k/λ_k at which intermediates have this share of costs, when wages are 1."""
    bought = technology.task_ease > 0
    weights, log_ease = technology.task_share[bought], np.log(technology.task_ease[bought])
    if not 1e-9 < intermediate_share < weights.sum() - 1e-9:
        raise InputError(
            f"A value-added share is {1 - intermediate_share:.3f}, but must lie between 1 and {1 - weights.sum():.3f}, "
            "the cost share of the tasks that only labour can do. Lower beta, or check the value-added shares."
        )
    return np.exp(brentq(lambda x: weights @ expit(x + log_ease) - intermediate_share, -100, 100, xtol=1e-14))

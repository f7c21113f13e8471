"""Solve for Υ, F and wages: (17), (20), (24) and (25) as one system in logs."""

import logging
from collections.abc import Callable

import numpy as np
from scipy.optimize import root
from scipy.sparse.csgraph import connected_components

from gtrade.errors import ConvergenceError, InputError
from gtrade.matching.economy import Economy, State
from gtrade.numerics.arrays import Floats, Ints

log = logging.getLogger(__name__)

TOLERANCE = 1e-10
MAX_NEWTON_STEPS = 40
WARM_UP_SWEEPS = 12


def solve_at_wages(economy: Economy, wage: Floats, start: State | None = None) -> State:
    """Υ and F at these wages (countries, types): the systems (17) and (20)."""

    def state_at(logs: Floats) -> State:
        return State(economy, wage, *np.exp(logs).reshape(2, -1))

    def gaps(logs: Floats) -> Floats:
        return _production_gaps(state_at(logs))

    households = economy.labor.sum(axis=1)
    guess = (economy.productivity, households) if start is None else (start.seller_presence, start.firms)
    logs = np.log(guess).ravel()
    # (17) is a contraction (Appendix B), so plain sweeps bring any guess within reach of Newton's method.
    for _ in range(WARM_UP_SWEEPS):
        logs += gaps(logs)
    return state_at(find_root(gaps, logs, "The measure of firms"))


def solve(economy: Economy, start: State | None = None) -> State:
    """The equilibrium. Each group of countries that trade with each other keeps the total income of `start`.

    Args:
        economy: The primitives.
        start: Where the search begins. Left out, at wages of 1.

    Returns:
        Wages, the presence of sellers and the measure of firms, from which all else follows.
    """
    size = len(economy.countries)
    start = solve_at_wages(economy, np.ones(economy.labor.shape) if start is None else start.wage, start)
    bloc = trading_blocs(economy.ease * economy.delivery)
    anchors = [np.argmax(np.where(bloc == each, start.income, 0)) for each in range(bloc.max() + 1)]
    income = np.bincount(bloc, start.income)
    abroad = 1 - np.eye(size)

    def state_at(logs: Floats) -> State:
        presence, firms, wage = np.split(np.exp(logs), [size, 2 * size])
        return State(economy, wage.reshape(size, -1), presence, firms)

    def gaps(logs: Floats) -> Floats:
        state = state_at(logs)
        # A country's excess demands for labour sum to its trade surplus. With the surplus as a ratio in place of one of
        # them, the system stays well scaled however little the country trades.
        excess = np.log(state.labor_demand / (state.wage * economy.labor))
        trade = state.trade * abroad
        surplus = np.log(trade.sum(axis=0) / trade.sum(axis=1))
        surplus[anchors] = np.log(income / np.bincount(bloc, state.income))
        return np.concatenate(
            [_production_gaps(state), np.column_stack([surplus, excess[:, 1:] - excess[:, :1]]).ravel()]
        )

    logs = np.log(np.concatenate([start.seller_presence, start.firms, start.wage.ravel()]))
    return state_at(find_root(gaps, logs, "The equilibrium"))


def walras_residual(state: State) -> float:
    """The largest relative excess demand in any labour market, including those that the solver leaves out."""
    return float(np.max(np.abs(state.labor_demand / (state.wage * state.economy.labor) - 1)))


def trading_blocs(links: Floats) -> Ints:
    """Number the groups of countries that `links` (destinations, origins) connect. (countries,)"""
    count, bloc = connected_components(links > 0, connection="strong")
    if count != connected_components(links > 0, connection="weak")[0]:
        raise InputError(
            "Some countries can buy from the others but not sell to them, or the reverse, so trade cannot balance. "
            "Open or close their trade in both directions."
        )
    return bloc


def find_root(gaps: Callable[[Floats], Floats], start: Floats, what: str) -> Floats:
    """Newton-Krylov iteration, whose count of evaluations hardly grows with the number of countries."""
    with np.errstate(all="ignore"):
        try:
            if np.abs(gaps(start)).max() < TOLERANCE:
                return start
            options = {"fatol": TOLERANCE, "maxiter": MAX_NEWTON_STEPS, "jac_options": {"inner_maxiter": 60}}
            found = root(gaps, start, method="krylov", options=options)
        except (ValueError, OverflowError) as error:  # A trial step left the range of floating point.
            raise ConvergenceError(f"{what} was not found: the solver diverged. Try milder parameters.") from error
    if not (gap := np.abs(found.fun).max()) <= TOLERANCE:
        raise ConvergenceError(f"{what} was not found: a gap of {gap:.1e} remains. Try milder parameters.")
    log.info("%s: %d Newton steps", what, found.nit)
    return found.x


def _production_gaps(state: State) -> Floats:
    return np.log([state.offers.sum(axis=1) / state.seller_presence, state.active_firms() / state.firms]).ravel()

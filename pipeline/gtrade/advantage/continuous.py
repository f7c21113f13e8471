"""The continuous benchmark of section 2: Ricardian sectors, each a continuum of Melitz firms."""

from dataclasses import dataclass

import numpy as np

from gtrade.advantage.model import FOREIGN, HOME, LABOR, Model, Sectors
from gtrade.errors import ConvergenceError, InputError
from gtrade.numerics.arrays import Floats

LOG_WAGE_RANGE = 5.0


@dataclass(frozen=True)
class Benchmark:
    """An equilibrium of the continuous model."""

    wage: float
    income: Floats
    """Y and Y*. (markets,)"""
    foreign_labor: float
    shares: Floats
    """Share of each market's sales, and of its sellers, by origin. (markets, origins, sectors)"""
    entrants: Floats
    """Mass of sellers, (14). (markets, origins, sectors)"""
    cutoff: Floats
    """Least productivity that enters, (A3). (markets, origins, sectors)"""
    log_price: Floats
    """(8). (markets, sectors)"""
    labor: Floats
    """Home's employment, (15). (sectors,)"""
    log_welfare: float
    """Home's log Y/P."""


def delivery_cost(wage: float, tau: float) -> Floats:
    """Cost of delivering one worker's output. (markets, origins)"""
    return np.array([[wage, tau], [tau * wage, 1.0]])


def log_competitiveness(log_advantage: Floats, theta: float, wage: float, tau: float) -> Floats:
    """log T (τw)^−θ, the rate at which an origin's firms arrive in a market by cost. (markets, origins, sectors)"""
    technology = np.stack([log_advantage, np.zeros_like(log_advantage)])
    return technology - theta * np.log(delivery_cost(wage, tau))[:, :, None]


def expected_shares(log_advantage: Floats, theta: float, wage: float, tau: float) -> Floats:
    """(9) and (23): Φ is [HOME, FOREIGN] and Φ* is [FOREIGN, HOME]. (markets, origins, sectors)"""
    rate = log_competitiveness(log_advantage, theta, wage, tau)
    return np.exp(rate - np.logaddexp(rate[:, HOME], rate[:, FOREIGN])[:, None])


def symmetric_export_shares(advantage: Floats, theta: float, tau: float) -> Floats:
    """Φ* at equal wages, from a/a* = (T/T*)^(1/θ). An infinite θ gives the Ricardian limit, (A5)."""
    if np.isinf(theta):
        return (advantage > tau).astype(float)
    return expected_shares(theta * np.log(advantage), theta, 1.0, tau)[FOREIGN, HOME]


def relative_income(model: Model, sectors: Sectors, wage: float) -> float:
    """The Y*/Y that balances trade, (12)."""
    shares = expected_shares(sectors.log_advantage(model), model.theta, wage, model.tau) @ sectors.spending
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(shares[HOME, FOREIGN] / shares[FOREIGN, HOME])


def solve_continuous(model: Model, sectors: Sectors, foreign_labor: float | None = None) -> Benchmark:
    """The equilibrium at the model's wage or, given `foreign_labor`, at the wage that balances trade."""
    sigma, theta, kappa = model.sigma, model.theta, model.kappa
    if kappa <= 1:
        raise InputError(
            f"The continuous model needs κ = θ/(σ − 1) above 1, and it is {kappa:.3f}: its price index is zero. "
            "Raise theta or lower sigma, or use the granular model."
        )
    wage = model.wage if foreign_labor is None else _balancing_wage(model, sectors, foreign_labor)
    labor_share = 1 - 1 / (sigma * kappa)  # (13)
    income = wage * LABOR / labor_share * np.array([1, relative_income(model, sectors, wage)])
    sales = np.outer(income, sectors.spending)
    least_share = sigma * model.entry_labor * np.array([[wage], [1]]) / sales
    sellers = (kappa - 1) / (kappa * least_share)

    log_advantage = sectors.log_advantage(model)
    shares = expected_shares(log_advantage, theta, wage, model.tau)
    rate = log_competitiveness(log_advantage, theta, wage, model.tau)
    log_highest_cost = (np.log(sellers) - np.logaddexp(rate[:, HOME], rate[:, FOREIGN])) / theta
    log_price = np.log(sigma / (sigma - 1)) + log_highest_cost + np.log(least_share) / (sigma - 1)
    net_exports = sales[FOREIGN] * shares[FOREIGN, HOME] - sales[HOME] * shares[HOME, FOREIGN]
    return Benchmark(
        wage=wage,
        income=income,
        foreign_labor=income[FOREIGN] * labor_share,
        shares=shares,
        entrants=shares * sellers[:, None],
        cutoff=delivery_cost(wage, model.tau)[:, :, None] / np.exp(log_highest_cost)[:, None],
        log_price=log_price,
        labor=LABOR * sectors.spending + (sigma - 1) / sigma * net_exports / wage,
        log_welfare=np.log(income[HOME]) - sectors.spending @ log_price[HOME],
    )


def continuous_gain(model: Model, import_share: Floats, income_ratio: float) -> Floats:
    """A sector's gain over autarky per unit of spending, as appendix A.4 predicts it from its import share.

    `income_ratio` is Y*/Y. The export share follows from the import share, since their odds multiply to τ^−2θ.
    """
    home_share = 1 - import_share
    export_share = home_share / (home_share + import_share * model.tau ** (2 * model.theta))
    net_exports = income_ratio * export_share - import_share
    with np.errstate(divide="ignore"):
        return net_exports / (model.sigma * model.kappa) - np.log(home_share) / model.theta


def _balancing_wage(model: Model, sectors: Sectors, foreign_labor: float) -> float:
    from scipy.optimize import brentq

    def gap(log_wage: float) -> float:
        return np.log(relative_income(model, sectors, np.exp(log_wage)) * LABOR / foreign_labor) + log_wage

    try:
        return float(np.exp(brentq(gap, -LOG_WAGE_RANGE, LOG_WAGE_RANGE, xtol=1e-14)))
    except ValueError:
        raise ConvergenceError("No wage balances trade. Check that foreign labour is positive.") from None

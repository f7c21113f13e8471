"""The continuous benchmark of section 2: Ricardian sectors, each a continuum of Melitz firms."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.advantage.model import FOREIGN, HOME, LABOR, Model, Sectors
from gtrade.aliases import forwarding
from gtrade.errors import ConvergenceError, InputError
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

__getattr__ = forwarding(__name__)

LOG_WAGE_RANGE = 5.0
AGGREGATES = {
    "labor_ratio": "Foreign over home labour, L*/L",
    "income_ratio": "Foreign over home income, Y*/Y",
    "profit_share": "Profit share of income",
}


@dataclass(frozen=True)
class Benchmark(Result):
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

    def overview(self) -> Table:
        return aggregates_table("The continuous model", self.wage, self.income, self.foreign_labor)

    def charts(self) -> list[Chart]:
        return [export_share_chart({"Sectors": self.shares[FOREIGN, HOME]})]


def aggregates_table(title: str, wage: float, income: Floats, foreign_labor: float) -> Table:
    """The lower panel of Table 1."""
    values = {
        "Home over foreign wage, w/w*": wage,
        AGGREGATES["labor_ratio"]: foreign_labor / LABOR,
        AGGREGATES["income_ratio"]: income[FOREIGN] / income[HOME],
        AGGREGATES["profit_share"]: 1 - wage * LABOR / income[HOME],
    }
    return Table(title, pd.DataFrame(values.items(), columns=["Result", "Value"]), digits=3)


def export_share_chart(shares: Mapping[str, Floats]) -> Chart:
    """The distribution across sectors of each kind of export share."""
    edges = np.linspace(0, 100, 21)
    heights = {name: 100 * np.histogram(100 * own, edges)[0] / len(own) for name, own in shares.items()}
    middles = pd.Index((edges[:-1] + edges[1:]) / 2, name="Home's share of the foreign market, %")
    return Chart("Export shares", pd.DataFrame(heights, middles), "histogram", "% of sectors")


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


def relative_income(model: Model, sectors: Sectors, wage: float) -> float:
    """The Y*/Y that balances trade, (12)."""
    shares = expected_shares(sectors.log_advantage(model), model.theta, wage, model.tau) @ sectors.spending
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(shares[HOME, FOREIGN] / shares[FOREIGN, HOME])


def solve_continuous(model: Model, sectors: Sectors, foreign_labor: float | None = None) -> Benchmark:
    """Solve section 2's model, which needs κ above 1.

    Args:
        model: The parameters. Markups are constant, whatever it says.
        sectors: Their sizes and advantage, such as an `Economy`'s.
        foreign_labor: If given, the wage is the one that balances trade, and not the model's.

    Returns:
        The equilibrium.
    """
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


def _balancing_wage(model: Model, sectors: Sectors, foreign_labor: float) -> float:
    from scipy.optimize import brentq

    def gap(log_wage: float) -> float:
        return np.log(relative_income(model, sectors, np.exp(log_wage)) * LABOR / foreign_labor) + log_wage

    try:
        return float(np.exp(brentq(gap, -LOG_WAGE_RANGE, LOG_WAGE_RANGE, xtol=1e-14)))
    except ValueError:
        raise ConvergenceError("No wage balances trade. Check that foreign labour is positive.") from None

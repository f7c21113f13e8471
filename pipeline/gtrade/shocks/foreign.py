"""Every country's GDP and welfare after a shock."""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.accounts import Response
from gtrade.shocks.equilibrium import Equilibrium


def country_accounts(response: Response) -> pd.DataFrame:
    """Each country's base `value_added`, and its changes in `gdp`, `welfare`, `real_wage` and `cpi`, in percent."""
    equilibrium = response.equilibrium
    economy, state = equilibrium.economy, equilibrium.state
    value_added, real = _double_deflated(equilibrium)
    gdp = 100 * (real / value_added - 1)
    gdp[economy.home], value_added[economy.home] = response.gdp, economy.producer_value_added.sum()
    return pd.DataFrame(
        {
            "country": economy.table.countries,
            "home": np.arange(len(gdp)) == economy.home,
            "value_added": value_added,
            "gdp": gdp,
            "welfare": 100 * _welfare(equilibrium),
            "real_wage": 100 * np.expm1(state.implied.wage - state.cpi),
            "cpi": 100 * np.expm1(state.cpi),
        }
    )


def foreign_growth(response: Response) -> float:
    """The change in real GDP of the world outside home, in percent."""
    abroad = country_accounts(response).query("not home")
    return float(np.average(abroad["gdp"], weights=abroad["value_added"]))


def _double_deflated(equilibrium: Equilibrium) -> tuple[Floats, Floats]:
    """B.1 and B.2 with one producer in each sector: value added before, and after at base prices. (country,)"""
    economy, state = equilibrium.economy, equilibrium.state
    price, cost_share = np.exp(equilibrium.paid_price), economy.elasticities.cost_share
    ppi = ratio((economy.sales * price).sum(axis=2), economy.output, empty=1)
    own = np.arange(len(ppi))
    price[own, :, own] = ppi
    input_price = np.einsum("dsj,sd->dj", economy.input_share, price.reshape(-1, len(ppi)))
    output = state.sales.sum(axis=2)
    real = output / ppi - ratio(cost_share * (1 - state.labor_share) * output, input_price)
    return (economy.output * (1 - cost_share * (1 - economy.world.labor_share))).sum(axis=1), real.sum(axis=1)


def _welfare(equilibrium: Equilibrium) -> Floats:
    """The change in consumption less the disutility of work, as a share of base consumption. (country,)

    With GHH preferences that disutility is the real wage bill over ψ, where 1/ψ = frisch/(1 + frisch).
    """
    economy, state = equilibrium.economy, equilibrium.state
    toil = economy.elasticities.frisch / (1 + economy.elasticities.frisch)
    after = (state.final.sum(axis=(0, 1)) - toil * state.labor_supply) / np.exp(state.cpi)
    return np.asarray((after + toil * economy.wage_bill) / economy.spending - 1)

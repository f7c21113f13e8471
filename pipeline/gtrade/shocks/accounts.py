"""Appendix B.1 and section 2: real GDP, and its split into an unweighted mean and a granular residual."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.economy import Economy
from gtrade.shocks.equilibrium import Equilibrium

GdpWeights = Literal["observed", "model"]


@dataclass(frozen=True)
class Decomposition:
    """Equation (3), in percent: gdp = mean + granular + uncovered."""

    gdp: float
    mean: float
    granular: float
    uncovered: float = 0.0
    """What sectors without firm data add, beyond growing like the firms."""


@dataclass(frozen=True, eq=False)
class Response:
    """How the home economy responds. Changes are net percentages, which makes equation (3) exact."""

    firm_level: Decomposition
    """Deflated by the GDP deflator."""
    firm_level_cpi: Decomposition
    sector_level: Decomposition
    """Equation (14)."""
    sector_level_cpi: Decomposition
    gdp_deflator: float
    cpi: float
    growth: Floats
    """Real value added; NaN for a producer that sells nothing. (producer,)"""
    weight: Floats
    """Share of GDP before the shock. (producer,)"""
    sector_growth: Floats
    sector_weight: Floats
    equilibrium: Equilibrium

    @property
    def gdp(self) -> float:
        return self.firm_level.gdp

    @property
    def mean(self) -> float:
        return self.firm_level.mean

    @property
    def granular(self) -> float:
        return self.firm_level.granular

    @property
    def gdp_cpi(self) -> float:
        return self.firm_level_cpi.gdp


def measure(equilibrium: Equilibrium, gdp_weights: GdpWeights = "observed") -> Response:
    """National accounts before and after. `observed` weights give each firm its value added in the data."""
    economy, producers, after = equilibrium.economy, equilibrium.economy.producers, equilibrium.firms
    selling, scale = economy.producer_sales > 0, gdp_scale(economy, gdp_weights)
    sales, new_sales = scale * economy.producer_sales, scale * after.sales
    value_added = scale * economy.producer_value_added
    new_value_added = new_sales - scale * (1 - after.labor_share) * after.costs

    # B.1 and B.2: deflate each sector's sales and inputs apart.
    ppi = _producer_prices(equilibrium, scale)
    input_deflator = _input_deflator(equilibrium, ppi, sales - value_added)
    real = producers.by_sector(new_sales) / ppi - ratio(
        producers.by_sector(new_sales - new_value_added), input_deflator
    )
    deflator, cpi = new_value_added.sum() / real.sum(), np.exp(equilibrium.state.cpi[economy.home])

    by_firm = value_added, new_value_added, producers.firms * selling
    by_sector = producers.by_sector(value_added), producers.by_sector(new_value_added)
    return Response(
        firm_level=_decompose(*by_firm, deflator),
        firm_level_cpi=_decompose(*by_firm, cpi),
        sector_level=_decompose(*by_sector, by_sector[0] > 0, deflator),
        sector_level_cpi=_decompose(*by_sector, by_sector[0] > 0, cpi),
        gdp_deflator=100 * (deflator - 1),
        cpi=100 * (cpi - 1),
        growth=_growth(value_added, new_value_added, deflator),
        weight=value_added / value_added.sum(),
        sector_growth=_growth(*by_sector, deflator),
        sector_weight=by_sector[0] / value_added.sum(),
        equilibrium=equilibrium,
    )


def gdp_scale(economy: Economy, gdp_weights: GdpWeights) -> Floats:
    """The factor on each producer's accounts: observed over modelled value added, or else 1.

    Stand-ins keep the share of GDP that the model gives them, and a producer without sales has none.
    """
    value_added, selling = economy.producer_value_added, economy.producer_sales > 0
    if gdp_weights == "model":
        return selling.astype(float)
    observed = economy.producers.observed_value_added * selling
    average = ratio(observed.sum(), value_added[observed > 0].sum(), empty=1)
    return np.where(observed > 0, ratio(observed, value_added), average * selling)


def _producer_prices(equilibrium: Equilibrium, scale: Floats) -> Floats:
    """B.2, over the outlets that stay open. A trade cost is part of the price, and a taste is not. (sector,)"""
    economy, shock, firms = equilibrium.economy, equilibrium.shock, equilibrium.firms
    outlets, sales = economy.outlets, economy.outlet_sales
    common = shock.trade_cost[economy.home] - shock.productivity[economy.home, :, None]
    price = firms.cost[outlets.producer] + firms.markups() + common.ravel()[outlets.market]
    if shock.firms:
        price, sales = price + shock.firms.price, sales * (1 - shock.firms.exit)
    after, before = (
        economy.producers.by_sector(scale * outlets.by_producer(x)) for x in (sales * np.exp(price), sales)
    )
    return ratio(after, before, empty=1)


def _input_deflator(equilibrium: Equilibrium, ppi: Floats, inputs: Floats) -> Floats:
    """The mean price of what each sector bought before the shock: PPIs for home's goods, indices for imports."""
    economy, producers = equilibrium.economy, equilibrium.economy.producers
    import_price = producers.by_market(np.exp(equilibrium.paid_price[:, :, economy.home]))
    links = producers.imports
    imported = links.by_producer(links.share * import_price[producers.sector[links.producer], links.market])
    price = producers.domestic_share * (ppi @ economy.domestic_mix)[producers.sector] + imported
    return ratio(producers.by_sector(inputs * price), producers.by_sector(inputs))


def _growth(before: Floats, after: Floats, deflator: float) -> Floats:
    return 100 * (ratio(after, before, empty=np.nan) / deflator - 1)


def _decompose(before: Floats, after: Floats, count: np.ndarray, deflator: float) -> Decomposition:
    """Equations (2) to (4), where each entry stands for `count` equal units."""
    counted = count > 0
    gdp, covered = (float(_growth(before[part].sum(), after[part].sum(), deflator)) for part in (before > 0, counted))
    mean = float(np.average(_growth(before[counted], after[counted], deflator), weights=count[counted]))
    return Decomposition(gdp, mean, covered - mean, gdp - covered)

"""Appendix B.1 and section 2: real GDP, and its split into an unweighted mean and a granular residual."""

import numpy as np

from gtrade.checks import warn
from gtrade.numerics.arrays import Floats, ratio, sum_by
from gtrade.settings.conventions import GdpWeights as GdpWeights
from gtrade.shocks.base import ces
from gtrade.shocks.base.baskets import Baskets, Buyers
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.producers import Links
from gtrade.shocks.results.path import path_to
from gtrade.shocks.results.response import Decomposition as Decomposition
from gtrade.shocks.results.response import Response as Response
from gtrade.shocks.solver.equilibrium import Equilibrium

DEFLATOR_BIAS = 0.1
"""In points of GDP: what is worth a warning, if it is also half the change."""
NAMED = 8


def measure(equilibrium: Equilibrium, gdp_weights: GdpWeights | None = None) -> Response:
    """National accounts before and after. `observed` weights give each firm its value added in the data."""
    economy, producers, after = equilibrium.economy, equilibrium.economy.producers, equilibrium.firms
    selling, scale = economy.producer_sales > 0, gdp_scale(economy, gdp_weights)
    sales, new_sales = scale * economy.producer_sales, scale * after.sales
    value_added = scale * economy.producer_value_added
    new_value_added = new_sales - scale * (1 - after.labor_share) * after.costs

    if economy.closure.gdp_index == "chained":
        real = value_added.sum() * np.exp(path_to(equilibrium).gdp[economy.home] / 100)
    else:
        # B.1 and B.2: deflate each sector's sales and inputs apart.
        ppi = _producer_prices(equilibrium, scale)
        input_deflator = _input_deflator(equilibrium, ppi, sales - value_added)
        inputs = ratio(producers.by_sector(new_sales - new_value_added), input_deflator)
        real = (producers.by_sector(new_sales) / ppi - inputs).sum()
    deflator, cpi = new_value_added.sum() / real, np.exp(equilibrium.state.cpi[economy.home])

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
        reliant_firms=equilibrium.reliant_firms,
    )


def check_slack(response: Response) -> None:
    """Warn if labour markets miss clearing by as much as GDP moves."""
    if abs(response.slack) >= max(abs(response.gdp), 1e-6):
        warn(
            "large-slack",
            f"Labour markets miss clearing by {response.slack:+.3f}%, which is as large as the change in GDP "
            f"({response.gdp:+.3f}%), so this is no equilibrium",
            "Set labor_markets=clear",
        )


def check_extremes(response: Response) -> None:
    """Warn where prices rise so far that the answer rests on elasticities far from any data."""
    state, countries = response.equilibrium.state, response.equilibrium.economy.table.countries
    if (real_wage := np.expm1(state.implied.wage - state.cpi)).min() < -0.5:
        warn(
            "extreme-prices",
            f"The real wage falls by {-real_wage.min():.0%} in {countries[real_wage.argmin()]}. So large a change "
            "rests on elasticities that stay the same far from the data",
            "Read the result as a direction, and try other elasticities or a smaller shock",
        )


def check_deflator(response: Response) -> None:
    """Warn if much of any country's change in GDP comes from deflating inputs at weights that buyers have left."""
    equilibrium = response.equilibrium
    economy, price, home = equilibrium.economy, equilibrium.paid_price, equilibrium.economy.home
    if economy.closure.gdp_index == "chained":
        return

    def overstated(baskets: Baskets, price: Floats) -> Floats:
        eta, cells = economy.parameters.eta, (baskets.origin, baskets.sector, baskets.place)
        buyers = Buyers(baskets, len(price), economy.input_origins, eta, economy.nested, change=price[cells])
        exact = ces.log_price(buyers.index(np.zeros(economy.output.shape)), eta)
        return np.asarray((baskets.spending * (1 - ratio(np.exp(exact), baskets.mean(np.exp(price))))).sum(axis=1))

    countries, excess = response.by_country(), overstated(economy.input_baskets, price)
    excess[home] = overstated(economy.average_baskets, price[:, :, [home]])[0]
    bias, gdp = 100 * excess / countries["value_added"].to_numpy(), countries["gdp"].to_numpy()
    if (biased := bias >= np.maximum(DEFLATOR_BIAS, np.abs(gdp) / 2)).any():
        worst = home if biased[home] else int(np.where(biased, bias, 0).argmax())
        others = [code for place, code in enumerate(economy.table.countries) if biased[place] and place != worst]
        also = f", and makes up much of the change in {', '.join(others[:NAMED])}" if others else ""
        also += f" and {len(others) - NAMED} more" if len(others) > NAMED else ""
        warn(
            "deflator-bias",
            f"Inputs are deflated at base weights, and buyers switch origins so far that this adds about "
            f"{bias[worst]:.1f} points to the change in real GDP ({gdp[worst]:+.1f}%) in "
            f"{economy.table.countries[worst]}{also}",
            "Set shocks.gdp_index=chained, or judge by welfare",
        )


def gdp_scale(economy: Economy, gdp_weights: GdpWeights | None) -> Floats:
    """The factor on each producer's accounts: observed over modelled value added, or else 1.

    Stand-ins keep the share of GDP that the model gives them, and a producer without sales has none.
    """
    value_added, selling = economy.producer_value_added, economy.producer_sales > 0
    if (gdp_weights or economy.closure.gdp_weights) == "model":
        return selling.astype(float)
    observed = economy.producers.observed_value_added * selling
    average = ratio(observed.sum(), value_added[observed > 0].sum(), empty=1)
    return np.where(observed > 0, ratio(observed, value_added), average * selling)


def _producer_prices(equilibrium: Equilibrium, scale: Floats) -> Floats:
    """B.2, over the outlets that stay open. A trade cost is part of the price; a tax or a taste is not. (sector,)"""
    economy, shock, firms = equilibrium.economy, equilibrium.shock, equilibrium.firms
    home, outlets = economy.home, economy.outlets
    weight = outlets.share * scale[outlets.producer]
    price = np.exp(firms.cost)[outlets.producer] * np.exp(firms.markups())
    if shock.firms:
        price, weight = price * np.exp(shock.firms.price), weight * (1 - shock.firms.exit)
    sold = economy.sales[home] * equilibrium.still_traded[home]
    common = np.exp(shock.trade_cost[home] - shock.productivity[home, :, None])
    after, before = (
        (sum_by(outlets.market, shares, sold.size).reshape(sold.shape) * economy.by_outlet_market(sales)).sum(axis=1)
        for shares, sales in ((weight * price, sold * common), (weight, sold))
    )
    return ratio(after, before, empty=1)


def _input_deflator(equilibrium: Equilibrium, ppi: Floats, inputs: Floats) -> Floats:
    """The mean price of what each sector bought before the shock: PPIs for home's goods, indices for imports."""
    economy, firms, shock = equilibrium.economy, equilibrium.economy.producers, equilibrium.shock
    home, links, (n, j) = economy.home, firms.imports, economy.output.shape
    price, still_traded = np.exp(equilibrium.paid_price[:, :, home]), equilibrium.still_traded[:, :, home]
    price[home] = ppi

    def bought(imports: Links) -> Floats:
        imported = firms.by_market_and_sector(imports, inputs, n * j + 1)
        spent = imported[:-1].reshape(n, j, j) + firms.import_mix * imported[-1]
        spent += economy.basket * firms.by_sector(inputs * firms.domestic_share)
        if firms.extra_domestic:
            spent[home] += firms.by_market_and_sector(firms.extra_domestic, inputs, j)
        return spent

    before = bought(links)
    after = bought(links.scaled(np.exp(shock.imports.price))) if shock.imports else before
    return ratio(np.tensordot(price * still_traded, after), np.tensordot(still_traded, before), empty=1)


def _growth(before: Floats, after: Floats, deflator: float) -> Floats:
    return 100 * (ratio(after, before, empty=np.nan) / deflator - 1)


def _decompose(before: Floats, after: Floats, count: np.ndarray, deflator: float) -> Decomposition:
    """Equations (2) to (4), where each entry stands for `count` equal units."""
    counted = count > 0
    gdp, covered = (float(_growth(before[part].sum(), after[part].sum(), deflator)) for part in (before > 0, counted))
    mean = float(np.average(_growth(before[counted], after[counted], deflator), weights=count[counted]))
    return Decomposition(gdp, mean, covered - mean, gdp - covered)

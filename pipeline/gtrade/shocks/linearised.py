"""The first-order version of a sweep and of the accounts, around the base equilibrium.

The inputs are a guess at `wage`, `cost`, `output` and `profit`, as in packed `Aggregates`, and the shocks
`productivity`, `firm_productivity` and `tariff`, which is in ln(1 + t). Prices are log changes; `paid`, `demand`,
`pull`, outlays, sales and incomes are changes in levels.

Firms enter the aggregate equations only through a few cross-products of their shares, so that once those are
made, a direction costs nothing that grows with the number of firms.
"""

import numpy as np
from scipy import sparse

from gtrade.numerics.arrays import ratio
from gtrade.numerics.linear_graph import LinearGraph
from gtrade.shocks.accounts import GdpWeights, gdp_scale
from gtrade.shocks.base_flows import BaseFlows, cross, pick
from gtrade.shocks.base_flows import Sparse as Sparse
from gtrade.shocks.economy import Economy
from gtrade.shocks.profits import Budgets


def linearise(economy: Economy, gdp_weights: GdpWeights | None) -> LinearGraph:
    """Equations that end in each unknown's `new_` value, in `welfare` and `slack`, and in the accounts."""
    model = _Model(economy)
    model.prices()
    model.demand()
    model.home_outlays()
    model.sales()
    model.incomes()
    model.firms()
    model.accounts(gdp_weights)
    return model.graph


class _Model(BaseFlows):
    """The blocks of equations in their order."""

    def __init__(self, economy: Economy) -> None:
        super().__init__(economy)
        self.graph, self.rho = LinearGraph(), economy.rho[economy.producers.sector]
        self.final, self.duty = economy.final.ravel(), economy.world.duty.ravel()
        self.of_foreign_buyers = self.final + self.by_buyer.sum(axis=1)

    def prices(self) -> None:
        """B.7 to B.9, B.12 and B.13."""
        economy, define = self.economy, self.graph.define
        labor_share = economy.world.labor_share.ravel()
        define("cell_price", cost=1, productivity=-1)
        define("source_price", cell_price=1, tariff=self.flow_into_home.T)
        define("home_wage", wage=np.eye(len(economy.output))[[economy.home]])
        define("bundle_price", source_price=self.bundles)
        define("market_gain", firm_productivity=self.sells.T)
        define("market_cost", home_wage=self.market_labor, bundle_price=self.market_inputs, market_gain=-1)
        define("market_price", market_cost=self.market_outlets, productivity=-self.market_home_cell)
        define("price", cell_price=self.flow_foreign_cell, market_price=self.flow_home_market, tariff=1)
        define("input_bill", price=self.by_buyer.T)
        define("input_price", input_bill=ratio(1, self.inputs))
        define("cell_wage", wage=self.cell_country)
        define("unit_cost", cell_wage=labor_share * self.abroad, input_price=1 - labor_share)
        define("new_cost", unit_cost=1, market_cost=self.market_own_cell.T)
        define("sector_price", price=self.flow_market.multiply(economy.final_share.reshape(-1, 1)).tocsr().T)
        define("cpi", sector_price=self.market_destination.T * economy.consumption_share.ravel())

    def demand(self) -> None:
        """B.10, B.14 and B.15, and B.5 in home's markets. A `shift` moves spending on all sources alike."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        n, inputs = len(economy.output), self.of_foreign_buyers - self.final
        sigma, sigma_inputs = (np.tile(np.repeat(x, n), n) for x in (economy.sigma, economy.sigma_inputs))
        define("labor_supply", wage=1 + e.frisch, cpi=-e.frisch)
        define("spending", labor_supply=economy.wage_income / economy.spending, profit=1)
        define("final_shift", spending=self.market_destination, sector_price=np.repeat(economy.sigma - 1, n))
        output = ratio(economy.output_unit, economy.output).ravel()
        define("input_spending", output=output, input_price=1 - e.phi, unit_cost=e.phi - 1)
        define("input_shift", input_spending=1, input_price=e.eta - 1)
        if economy.nested:
            define("nest_bill", price=self.by_nest.T)
            define("nest_shift", nest_bill=ratio((economy.sigma_inputs - e.eta)[:, None], self.nest_inputs).ravel())
        define(
            "paid",
            final_shift=self.flow_market.multiply(self.final[:, None]).tocsr(),
            input_shift=self.by_buyer,
            nest_shift=self.by_nest,
            price=(1 - sigma) * self.final + (1 - sigma_inputs) * inputs,
        )
        define("received", paid=1 / self.duty, tariff=-self.of_foreign_buyers / self.duty)
        define("demand", received=self.flow_home_market.T, output=self.market_own_cell * economy.output_unit.ravel())
        # B.11: what a market adds to a firm's sales, per unit of share, if the firm's own price stays put.
        markets = (economy.rho[:, None] - 1) * economy.by_outlet_market(economy.sales[economy.home])
        define("pull", demand=self.market_outlets.T, market_cost=markets.ravel())

    def home_outlays(self) -> None:
        """Home's terms of B.5 and B.6. A dearer input shrinks a firm, and shifts its spending by φ, η and σ."""
        economy, define, e, rho = self.economy, self.graph.define, self.economy.elasticities, self.rho
        labor, inputs = economy.producers.labor_share, self.firm_inputs
        wages = labor * economy.producer_costs
        own_price = inputs * ((1 - rho) * (1 - labor) + (1 - e.phi) * labor - (1 - e.eta))
        wage_on_inputs = ((e.phi - rho) * labor * inputs @ self.buys)[:, None]
        define("inputs_gained", firm_productivity=(rho - 1) * inputs)
        define("cost_pull", pull=economy.cost_share)
        define(
            "bundle_outlays",
            cost_pull=self.market_inputs.T,
            bundle_price=cross(self.buys, own_price, self.buys),
            home_wage=wage_on_inputs,
            inputs_gained=self.buys.T,
        )
        by_source = (1 - np.tile(economy.sigma_inputs, len(economy.output))) * self.firm_purchases
        substitution = sparse.diags_array(by_source) + self.within_nests() if economy.nested else by_source
        define("input_outlays", bundle_outlays=self.bundles.T, source_price=substitution)
        define(
            "labor_outlays",
            cost_pull=self.market_labor.T,
            bundle_price=wage_on_inputs.T,
            home_wage=wages @ ((1 - rho) * labor + (1 - e.phi) * (1 - labor)),
            firm_productivity=((rho - 1) * wages)[None],
        )

    def sales(self) -> None:
        """B.5 and B.6."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        kept, into_home = 1 / economy.world.duty[:, :, economy.home].ravel(), self.flow_into_home
        define("home_tariff", tariff=into_home.T)
        define("sold_to_firms", input_outlays=kept, home_tariff=-kept * self.firm_purchases)
        define("sales", received=self.flow_foreign_cell.T, sold_to_firms=1)
        define("new_output", sales=1 / economy.output_unit.ravel())
        wages = economy.cost_share * economy.world.labor_share.ravel() * self.abroad
        switch = (1 - e.phi) * economy.output.ravel() if e.phi != 1 else 0
        define("labor_spending", sales=1, cell_wage=switch, unit_cost=-switch)
        at_home = np.eye(len(economy.output))[:, [economy.home]]
        define("labor_demand", labor_spending=self.cell_country.T * wages, labor_outlays=at_home)
        define("excess_labor", labor_demand=1 / economy.wage_bill, labor_supply=-1)

    def incomes(self) -> None:
        """Revenue, profits and deficits, the closure, and welfare."""
        economy, define, closure = self.economy, self.graph.define, self.economy.closure
        (n, j), tax, base = economy.output.shape, economy.world.export_tax.ravel(), Budgets(economy)
        origin, _, destination = np.indices((n, j, n)).reshape(3, -1)
        levied = (pick(destination, n, self.duty - 1 - tax) + pick(origin, n, tax)).T
        on_new_rates = pick(destination, n, economy.paid.ravel()).T
        define("revenue", received=levied, sold_to_firms=(levied @ self.flow_into_home), tariff=on_new_rates)
        margin = 1 - economy.cost_share
        home_sales = pick(np.full(j * n, economy.home), n, margin).T
        define("earned", sales=margin * self.cell_country.T, received=home_sales @ self.flow_home_market.T)
        define("world_value_added", labor_demand=np.ones((1, n)), earned=np.ones((1, n)))
        define("world_income", world_value_added=1, revenue=np.ones((1, n)))
        following = base.deficit[:, None] / (base.value_added + base.revenue).sum()
        deficits = following if closure.deficits == "world_share" else 0
        define("other_income", revenue=1, earned=float(economy.balanced), world_income=deficits)
        define("new_profit", other_income=1 / economy.spending)
        if closure.labor_markets == "slack":
            define("slack", excess_labor=economy.wage_bill[None] / economy.wage_bill.sum())
            define("numeraire", slack=1, home_wage=1)
        else:
            define("numeraire", world_value_added=economy.balanced / base.value_added.sum())
        define("new_wage", wage=1, excess_labor=1, numeraire=-np.ones((n, 1)))
        toil = economy.elasticities.frisch / (1 + economy.elasticities.frisch) * economy.wage_income / economy.spending
        define("welfare", spending=1, labor_supply=-toil, cpi=toil - 1)

    def firms(self) -> None:
        """Equation (13), and the change in the labour share that it leaves out."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        labor, sales = economy.producers.labor_share, economy.producer_sales
        define("firm_input_price", bundle_price=self.buys)
        define("firm_price", home_wage=labor[:, None], firm_input_price=1 - labor, firm_productivity=-1)
        define("firm_sales", pull=self.sells, firm_price=(1 - self.rho) * sales)
        switch = (1 - e.phi) * labor * self.firm_inputs
        margin = ratio(economy.producer_value_added, sales)
        define("firm_value_added", firm_sales=margin, home_wage=switch[:, None], firm_input_price=-switch)

    def accounts(self, gdp_weights: GdpWeights | None) -> None:
        """B.1 and B.2: `gdp`, each firm's `growth`, and `foreign_gdp`."""
        economy, define, firms = self.economy, self.graph.define, self.economy.producers
        (n, j), scale, value_added = economy.output.shape, gdp_scale(economy, gdp_weights), economy.producer_value_added
        scale = scale / (scale @ value_added)
        sales, bought = scale * economy.producer_sales, (scale * self.firm_inputs) @ self.buys @ self.bundles
        by_sector = firms.by_sector(sales)
        weights = pick(firms.sector, j, ratio(sales, by_sector[firms.sector])).T
        define("ppi", firm_price=weights, productivity=-sparse.eye_array(j, n * j, k=economy.home * j, format="csr"))
        define("deflator", ppi=(by_sector - bought[~self.abroad])[None], source_price=-(bought * self.abroad)[None])
        define("gdp", firm_value_added=scale[None], deflator=-1)
        define("growth", firm_value_added=ratio(1, value_added), deflator=-np.ones((len(firms), 1)))

        output = economy.output.ravel() * self.abroad
        define("real_sales", sales=1.0 * self.abroad, cell_price=-output)
        define("real_value_added", real_sales=1, input_spending=-self.inputs, input_price=self.inputs)
        total = self.cell_country @ ((output - self.inputs) @ self.cell_country)
        define("foreign_gdp", real_value_added=self.cell_country.T * ratio(1, total))

"""The first-order version of a sweep and of the accounts, around the base equilibrium.

The inputs are a guess at `wage`, `cost` and `output`, as in packed `Aggregates`, and the shocks `productivity` and
`firm_productivity`. Prices are log changes; `demand`, `pull`, outlays and firms' sales are changes in levels.
A cell is (country, sector) and a market of home is (sector, destination), both flattened.

Firms enter the aggregate equations only through a few cross-products of their shares, so that once those are
made, a direction costs nothing that grows with the number of firms.
"""

from typing import Any

import numpy as np
from scipy import sparse

from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.numerics.compiled import kernel
from gtrade.numerics.linear_graph import LinearGraph
from gtrade.shocks.accounts import GdpWeights, gdp_scale
from gtrade.shocks.economy import Economy

Sparse = Any


def linearise(economy: Economy, gdp_weights: GdpWeights) -> LinearGraph:
    """Equations that end in `new_wage`, `new_cost` and `new_output`, and in `gdp`, `growth` and `foreign_gdp`."""
    model = _Model(economy)
    model.prices()
    model.demand()
    model.home_outlays()
    model.clearing()
    model.firms()
    model.accounts(gdp_weights)
    return model.graph


class _Model:
    """The base flows as matrices, and the blocks of equations in their order."""

    def __init__(self, economy: Economy) -> None:
        self.economy, self.graph = economy, LinearGraph()
        (n, j), home, firms = economy.output.shape, economy.home, economy.producers
        self.abroad = np.repeat(np.arange(n) != home, j)
        origin, sector, destination = np.indices((n, j, n))
        cell, market = origin * j + sector, sector * n + destination
        self.country = _matrix(1.0, np.arange(n * j), np.arange(n * j) // j, (n * j, n))
        self.destination = _matrix(1.0, market[home], destination[home], (j * n, n))
        self.home_cell = _matrix(1.0, market[home], cell[home], (j * n, n * j))
        self.home_market = _matrix(destination[home] == home, market[home], cell[home], (j * n, n * j))

        # Final demand, and foreign sectors' purchases, from foreign cells and from home's markets.
        final, flows = economy.table.final, economy.table.intermediate * self.abroad.reshape(n, j)
        self.final, self.home_final = (
            _matrix(final * (origin != home), cell, market, (n * j, j * n)),
            final[home].ravel(),
        )
        buyer = destination[home, ..., None] * j + np.arange(j)
        self.home_flows = _matrix(flows[home], market[home, ..., None], buyer, (j * n, n * j))
        self.inputs = flows.sum(axis=(0, 1)).ravel()
        flows[home] = 0
        self.flows = sparse.csr_array(flows.reshape(n * j, n * j))

        # Firms buy bundles: each import, then each sector's import mix, then each sector's domestic mix.
        outlets, links, everyone = economy.outlets, firms.imports, np.arange(len(firms))
        self.sells = _matrix(outlets.share, outlets.producer, outlets.market, (len(firms), j * n))
        bundle = np.where(links.market == n * j, n * j + firms.sector[links.producer], links.market)
        rows, columns = np.r_[links.producer, everyone], np.r_[bundle, n * j + j + firms.sector]
        self.buys = _matrix(np.r_[links.share, firms.domestic_share], rows, columns, (len(firms), n * j + 2 * j))
        domestic = np.zeros((n, j, j))
        domestic[home] = economy.domestic_mix
        mixes = [sparse.csr_array(mix.reshape(n * j, j).T) for mix in (firms.import_mix, domestic)]
        self.bundles = sparse.vstack([sparse.eye_array(n * j), *mixes], format="csr")

        self.firm_inputs = (1 - firms.labor_share) * economy.producer_costs
        self.market_labor = (firms.labor_share @ self.sells)[:, None]
        self.market_inputs = _cross(self.sells, 1 - firms.labor_share, self.buys)

    def prices(self) -> None:
        """B.7 to B.9, B.12 and B.13."""
        economy, define = self.economy, self.graph.define
        labor_share = economy.world.labor_share.ravel()
        define("price", cost=1, productivity=-1)
        define("home_wage", wage=np.eye(len(economy.output))[[economy.home]])
        define("bundle_price", price=self.bundles)
        define("market_gain", firm_productivity=self.sells.T)
        define("market_cost", home_wage=self.market_labor, bundle_price=self.market_inputs, market_gain=-1)
        define("market_price", market_cost=1, productivity=-self.home_cell)
        define("input_bill", price=self.flows.T, market_price=self.home_flows.T)
        define("input_price", input_bill=ratio(1, self.inputs))
        define("cell_wage", wage=self.country)
        define("unit_cost", cell_wage=labor_share * self.abroad, input_price=1 - labor_share)
        define("new_cost", unit_cost=1, market_cost=self.home_market.T)
        define("final_bill", price=self.final.T, market_price=self.home_final)
        define("sector_price", final_bill=ratio(1, economy.table.final.sum(axis=0).ravel()))
        define("cpi", sector_price=self.destination.T * economy.consumption_share.ravel())

    def demand(self) -> None:
        """B.10, B.14 and B.15, and B.5 in home's markets. A `shift` moves spending on all sources alike."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        define("labor_supply", wage=1 + e.frisch, cpi=-e.frisch)
        wage_share = economy.wage_bill / economy.spending
        define("final_shift", labor_supply=self.destination * wage_share, sector_price=e.sigma - 1)
        define("input_spending", output=1, input_price=1 - e.phi, unit_cost=e.phi - 1)
        define("input_shift", input_spending=1, input_price=e.eta - 1)
        define(
            "demand",
            final_shift=self.home_final,
            input_shift=self.home_flows,
            market_price=(1 - e.sigma) * self.home_final + (1 - e.eta) * self.home_flows.sum(axis=1),
            output=self.home_market * economy.output_unit.ravel(),
        )
        # B.11: what a market adds to a firm's sales, per unit of share, if the firm's own price stays put.
        define("pull", demand=1, market_cost=(e.rho - 1) * economy.sales[economy.home].ravel())

    def home_outlays(self) -> None:
        """Home's terms of B.5 and B.6. A dearer input shrinks a firm, and shifts its spending by φ and η."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        labor, inputs = economy.producers.labor_share, self.firm_inputs
        wages = labor * economy.producer_costs
        own_price = inputs * ((1 - e.rho) * (1 - labor) + (1 - e.phi) * labor - (1 - e.eta))
        wage_on_inputs = ((e.phi - e.rho) * labor * inputs @ self.buys)[:, None]
        define("inputs_gained", firm_productivity=(e.rho - 1) * inputs)
        define("cost_pull", pull=e.cost_share)
        define(
            "bundle_outlays",
            cost_pull=self.market_inputs.T,
            bundle_price=_cross(self.buys, own_price, self.buys),
            home_wage=wage_on_inputs,
            inputs_gained=self.buys.T,
        )
        define("input_outlays", bundle_outlays=self.bundles.T, price=(1 - e.eta) * (inputs @ self.buys @ self.bundles))
        define(
            "labor_outlays",
            cost_pull=self.market_labor.T,
            bundle_price=wage_on_inputs.T,
            home_wage=wages @ ((1 - e.rho) * labor + (1 - e.phi) * (1 - labor)),
            firm_productivity=(e.rho - 1) * wages[None],
        )

    def clearing(self) -> None:
        """B.5 and B.6."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        own_price = (1 - e.sigma) * self.final.sum(axis=1) + (1 - e.eta) * self.flows.sum(axis=1)
        define("sales", final_shift=self.final, input_shift=self.flows, price=own_price, input_outlays=1)
        define("new_output", sales=1 / economy.output_unit.ravel())
        define("labor_spending", new_output=1, cell_wage=1 - e.phi, unit_cost=e.phi - 1)
        wages = e.cost_share * (economy.world.labor_share * economy.output).ravel() * self.abroad
        at_home = np.eye(len(economy.output))[:, [economy.home]]
        define("labor_demand", labor_spending=self.country.T * wages, labor_outlays=at_home)
        define("new_wage", wage=1, labor_demand=1 / economy.wage_bill, labor_supply=-1)

    def firms(self) -> None:
        """Equation (13), and the change in the labour share that it leaves out."""
        economy, define, e = self.economy, self.graph.define, self.economy.elasticities
        labor, sales = economy.producers.labor_share, economy.producer_sales
        define("firm_input_price", bundle_price=self.buys)
        define("firm_price", home_wage=labor[:, None], firm_input_price=1 - labor, firm_productivity=-1)
        define("firm_sales", pull=self.sells, firm_price=(1 - e.rho) * sales)
        switch = (1 - e.phi) * labor * self.firm_inputs
        margin = ratio(economy.producer_value_added, sales)
        define("firm_value_added", firm_sales=margin, home_wage=switch[:, None], firm_input_price=-switch)

    def accounts(self, gdp_weights: GdpWeights) -> None:
        """B.1 and B.2, for home and for the others."""
        economy, define, firms = self.economy, self.graph.define, self.economy.producers
        (n, j), scale, value_added = economy.output.shape, gdp_scale(economy, gdp_weights), economy.producer_value_added
        scale = scale / (scale @ value_added)
        sales, bought = scale * economy.producer_sales, (scale * self.firm_inputs) @ self.buys @ self.bundles
        by_sector = firms.by_sector(sales)
        weights = _matrix(ratio(sales, by_sector[firms.sector]), firms.sector, np.arange(len(firms)), (j, len(firms)))
        define("ppi", firm_price=weights, productivity=-sparse.eye_array(j, n * j, k=economy.home * j, format="csr"))
        define("deflator", ppi=(by_sector - bought[~self.abroad])[None], price=-(bought * self.abroad)[None])
        define("gdp", firm_value_added=scale[None], deflator=-1)
        define("growth", firm_value_added=ratio(1, value_added), deflator=-np.ones((len(firms), 1)))

        output = economy.output.ravel() * self.abroad
        define("real_sales", new_output=output, price=-output)
        define("real_value_added", real_sales=1, input_spending=-self.inputs, input_price=self.inputs)
        total = self.country @ ((output - self.inputs) @ self.country)
        define("foreign_gdp", real_value_added=self.country.T * ratio(1, total))


def _matrix(values: Any, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    values, rows, columns = (part.ravel() for part in np.broadcast_arrays(values, rows, columns))
    return sparse.csr_array((values.astype(float), (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def _cross(left: Sparse, weight: Floats, right: Sparse) -> Sparse:
    """left' diag(weight) right. Summing into a dense matrix is several times faster than a sparse product."""
    product = np.zeros((left.shape[1], right.shape[1]))
    rows = [(part.indptr.astype(np.uint32), part.indices.astype(np.uint32), part.data) for part in (left, right)]
    _add_products(rows[0], weight, rows[1], product)
    return sparse.csr_array(product)


@kernel()
def _add_products(
    left: tuple[Ints, Ints, Floats], weight: Floats, right: tuple[Ints, Ints, Floats], product: Floats
) -> None:
    (left_start, row, left_value), (right_start, column, right_value) = left, right
    for f in range(len(weight)):
        for a in range(left_start[f], left_start[f + 1]):
            sums, factor = product[row[a]], weight[f] * left_value[a]
            for b in range(right_start[f], right_start[f + 1]):
                sums[column[b]] += factor * right_value[b]

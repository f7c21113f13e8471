"""The block of budgets, T2 and T14 to T16: households' profits, revenue, deficit and transfers."""

from dataclasses import replace

import numpy as np

from gtrade.numerics.arrays import Bools, Floats
from gtrade.numerics.linear_graph import LinearGraph
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.blocks.base_flows import BaseFlows, pick
from gtrade.shocks.blocks.factor_markets import disutility_of_work, numeraire_gap
from gtrade.shocks.blocks.state import Iteration
from gtrade.shocks.blocks.unknowns import Aggregates


def profits(economy: Economy, state: Iteration) -> Floats:
    """Sales less costs. (country,)"""
    output = state.implied.output.sum(axis=1)
    margin, outlays = (1 - economy.cost_share) * output, state.home_outlays
    margin[economy.home] = state.sales[economy.home].sum() - outlays.labor - outlays.inputs.sum()
    return np.asarray(margin)


def base_profits(economy: Economy) -> Floats:
    """(country,)"""
    sales = economy.output.sum(axis=1)
    costs = economy.cost_share * sales
    costs[economy.home] = economy.sector_costs.sum()
    return np.asarray(sales - costs)


def revenue(paid: Floats, sales: Floats, export_tax: Floats | None) -> Floats:
    """T2: of all that buyers pay and producers do not get, export taxes go to the origin. (country,)"""
    taxes = np.einsum("mjn->n", paid) - np.einsum("mjn->n", sales)
    if export_tax is None:
        return np.asarray(taxes)
    levied = np.einsum("mjn,mjn->mn", export_tax, sales)
    return np.asarray(taxes + levied.sum(axis=1) - levied.sum(axis=0))


def deficit(sales: Floats, export_tax: Floats) -> Floats:
    """T14: imports less exports, at the border. (country,)"""
    border = ((1 + export_tax) * sales).sum(axis=1)
    return np.asarray(border.sum(axis=0) - border.sum(axis=1))


class Budgets:
    """Turns a sweep into the income and the wages that it implies, under an economy's closure."""

    def __init__(self, economy: Economy, export_tax: Floats | None = None, coalition: Bools | None = None) -> None:
        """`export_tax` holds the new rates, if there are any."""
        self.economy, self._coalition, old_tax = economy, coalition, economy.world.export_tax
        self._export_tax = export_tax if np.any(export_tax) else None
        self.revenue = revenue(economy.paid, economy.sales, old_tax if old_tax.any() else None)
        self.value_added = economy.wage_bill + base_profits(economy)
        zero = economy.closure.deficits == "zero"
        self.deficit = np.zeros(len(self.revenue)) if zero else deficit(economy.sales, old_tax)

    def implied(self, state: Iteration, wage: Floats) -> Aggregates:
        """The unknowns that a sweep implies, given the guess at wages that it started from."""
        income, value_added = self.other_income(state)
        gap = numeraire_gap(self.economy, state, wage, value_added / self.value_added.sum())
        if state.implied.earnings is not None:
            return replace(state.implied, earnings=state.implied.earnings - gap, profit=income)
        return replace(state.implied, wage=state.implied.wage - gap, profit=income)

    def other_income(self, state: Iteration) -> tuple[Floats, float]:
        """T14 to T16: the change in what households spend beyond wages (country,), and world value added."""
        economy, earned = self.economy, profits(self.economy, state)
        raised = revenue(state.paid, state.sales, self._export_tax) if state.markets.taxed else 0 * self.revenue
        income, value_added = raised - self.revenue, float((state.labor_demand + earned).sum())
        if economy.balanced:
            income = (
                earned + raised + self.deficits(value_added + raised.sum()) - (economy.spending - economy.wage_bill)
            )
        if self._coalition is not None:
            income = income + self._transfers(state, income, self._coalition)
        return income, value_added

    def deficits(self, world_income: float) -> Floats:
        """T15: the new deficits, given the world's value added and revenue. (country,)"""
        if self.economy.closure.deficits != "world_share":
            return self.deficit
        return np.asarray(self.deficit * world_income / (self.value_added + self.revenue).sum())

    def _transfers(self, state: Iteration, income: Floats, members: Bools) -> Floats:
        """T16: what gives all members the same change in welfare."""
        economy = self.economy
        own = economy.spending + economy.wage_income * (state.labor_supply / economy.wage_bill - 1) + income
        own, as_before = own - disutility_of_work(economy, state), economy.spending * np.exp(state.cpi)
        return np.where(members, own[members].sum() / as_before[members].sum() * as_before - own, 0)


def pay_out(economy: Economy, state: Iteration) -> Aggregates:
    """What a single sweep implies once profits are spent."""
    wage = state.implied.wage - np.log(state.labor_demand / state.labor_supply)
    return Budgets(replace(economy, profits="changing"), state.markets.export_tax).implied(state, wage)


def linearise_budgets(graph: LinearGraph, base: BaseFlows) -> None:
    """The derivative of `Budgets.other_income`, without transfers: `revenue` and `new_profit`."""
    economy, define, closure = base.economy, graph.define, base.economy.closure
    (n, j), tax, before = economy.output.shape, economy.world.export_tax.ravel(), Budgets(economy)
    origin, _, destination = np.indices((n, j, n)).reshape(3, -1)
    levied = (pick(destination, n, base.duty - 1 - tax) + pick(origin, n, tax)).T
    on_new_rates = pick(destination, n, economy.paid.ravel()).T
    define("revenue", received=levied, sold_to_firms=(levied @ base.flow_into_home), tariff=on_new_rates)
    # Home's producers pay for the sales that were guessed, and earn those that the sweep implies.
    home_sales = pick(np.full(j * n, economy.home), n).T
    margin = 1 - economy.cost_share * base.abroad
    define("home_sales", received=home_sales @ base.flow_home_market.T)
    define("earned", sales=base.cell_country.T * margin, home_sales=1, demand=-economy.cost_share * home_sales)
    define("world_value_added", labor_demand=np.ones((1, n)), earned=np.ones((1, n)))
    define("world_income", world_value_added=1, revenue=np.ones((1, n)))
    following = before.deficit[:, None] / (before.value_added + before.revenue).sum()
    deficits = following if closure.deficits == "world_share" else 0
    define("other_income", revenue=1, earned=float(economy.balanced), world_income=deficits)
    define("new_profit", other_income=1 / economy.spending)

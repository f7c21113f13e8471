"""Households' income beyond wages: profits, revenue, the deficit and transfers. And the numeraire."""

from dataclasses import replace

import numpy as np

from gtrade.numerics.arrays import Bools, Floats
from gtrade.shocks.economy import Economy
from gtrade.shocks.iteration import Aggregates, Iteration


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
    costs[economy.home] = economy.producer_costs.sum()
    return np.asarray(sales - costs)


def revenue(paid: Floats, sales: Floats, export_tax: Floats | None) -> Floats:
    """R: of all that buyers pay and producers do not get, export taxes go to the origin. (country,)"""
    taxes = np.einsum("mjn->n", paid) - np.einsum("mjn->n", sales)
    if export_tax is None:
        return np.asarray(taxes)
    levied = np.einsum("mjn,mjn->mn", export_tax, sales)
    return np.asarray(taxes + levied.sum(axis=1) - levied.sum(axis=0))


def deficit(sales: Floats, export_tax: Floats) -> Floats:
    """D: imports less exports, at the border. (country,)"""
    border = ((1 + export_tax) * sales).sum(axis=1)
    return np.asarray(border.sum(axis=0) - border.sum(axis=1))


def slack(economy: Economy, state: Iteration) -> float:
    """u: the mean log excess of labour demand over supply."""
    return float(economy.wage_bill @ np.log(state.labor_demand / state.labor_supply) / economy.wage_bill.sum())


def toil(economy: Economy, state: Iteration) -> Floats:
    """The rise in the disutility of work, in money at new prices. (country,)

    With GHH preferences that disutility is the real wage bill over ψ, where 1/ψ = frisch/(1 + frisch).
    """
    frisch, work = economy.elasticities.frisch, state.labor_supply / economy.wage_bill
    return np.asarray(frisch / (1 + frisch) * economy.wage_income * (work - np.exp(state.cpi)))


class Budgets:
    """Turns a sweep into the income and the wages that it implies, under an economy's closure."""

    def __init__(self, economy: Economy, export_tax: Floats | None = None, coalition: Bools | None = None) -> None:
        """`export_tax` holds the new rates, if there are any."""
        self.economy, self._coalition, old_tax = economy, coalition, economy.world.export_tax
        self._export_tax = export_tax if np.any(export_tax) else None
        self.revenue = revenue(economy.paid, economy.sales, old_tax if old_tax.any() else None)
        self.value_added = economy.wage_bill + base_profits(economy)
        self.deficit = deficit(economy.sales, old_tax) * (economy.closure.deficits != "zero")

    def implied(self, state: Iteration, wage: Floats) -> Aggregates:
        """Given a sweep, and the guess at wages that it started from."""
        economy, new_wage = self.economy, state.implied.wage
        raised = revenue(state.paid, state.sales, self._export_tax) if state.markets.taxed else 0 * self.revenue
        income = raised - self.revenue
        if economy.balanced:
            earned = profits(economy, state)
            value_added, growth = (state.labor_demand + earned).sum(), 1.0
            if economy.closure.deficits == "world_share":
                growth = (value_added + raised.sum()) / (self.value_added + self.revenue).sum()
            income = earned + raised + growth * self.deficit - (economy.spending - economy.wage_bill)
        if self._coalition is not None:
            income = income + self._transfers(state, income, self._coalition)
        # Where deficits sum to zero, Walras' law frees one labour market. A numeraire's gap is taken off every wage:
        # an excess demand for labour that is equal in all countries must be zero.
        if economy.closure.labor_markets == "slack":
            new_wage = new_wage - slack(economy, state) - wage[economy.home]
        elif economy.balanced:
            new_wage = new_wage - np.log(value_added / self.value_added.sum())
        return replace(state.implied, wage=new_wage, profit=income)

    def _transfers(self, state: Iteration, income: Floats, members: Bools) -> Floats:
        """T: what gives all members the same change in welfare."""
        economy = self.economy
        own = economy.spending + economy.wage_income * (state.labor_supply / economy.wage_bill - 1) + income
        own, as_before = own - toil(economy, state), economy.spending * np.exp(state.cpi)
        return np.where(members, own[members].sum() / as_before[members].sum() * as_before - own, 0)


def pay_out(economy: Economy, state: Iteration) -> Aggregates:
    """What a single sweep implies once profits are spent."""
    wage = state.implied.wage - np.log(state.labor_demand / state.labor_supply)
    return Budgets(replace(economy, profits="changing"), state.markets.export_tax).implied(state, wage)

"""The solver's plain step: what a sweep's gaps would lead to within each country, were the others to stay put."""

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base.economy import Economy, once_for_each
from gtrade.shocks.blocks.unknowns import layout

RESPENT, TRADE = 0.7, 1.5
"""As a wage rises, the share of the income that returns as demand for labour, and the demand lost per unit of sales.

They set the speed alone, and were chosen on WIOD and Caliendo and Parro's data, where it is flat around them.
"""


class CountrySteps:
    """A sweep passes a change one link down a supply chain. Most links are domestic, and these are summed at once.

    Gaps and steps are packed `Aggregates`. Any other unknown moves by its own gap.
    """

    def __init__(self, economy: Economy) -> None:
        (n, j), table, unit = economy.output.shape, economy.table, economy.output_unit
        self._layout = layout(economy)
        own, self._labor_share = np.arange(n), economy.world.labor_share
        bought = (economy.common_input_baskets or economy.input_baskets).spending.copy()
        bought[economy.home] = economy.home_inputs.sum(axis=(0, 1))
        domestic = table.intermediate[own, :, own] * ratio(1 - self._labor_share, bought)[:, None]
        self._cost = np.linalg.inv(np.eye(j) - domestic.transpose(0, 2, 1))
        self._output = np.linalg.inv(np.eye(j) - economy.cost_share * domestic) * unit[:, None] / unit[..., None]
        self._labor = economy.cost_share * self._labor_share * unit / economy.wage_bill[:, None]
        theta = [(sigma - 1).clip(min=0)[:, None] for sigma in (economy.sigma, economy.sigma_inputs)]
        sensitive = table.final * theta[0] + (economy.sales - table.final) * theta[1]
        lost = (sensitive * (1 - ratio(economy.sales, economy.sales.sum(axis=0)))).sum(axis=(1, 2))
        leakage = np.maximum(1 - RESPENT * economy.wage_income / economy.wage_bill, 0.1)
        self._wage = 1 / (leakage + economy.parameters.frisch + TRADE * lost / economy.output.sum(axis=1))

    def __call__(self, gaps: Floats) -> Floats:
        return self.for_each(gaps[:, None]).ravel()

    def for_each(self, gaps: Floats) -> Floats:
        """A step for each column of gaps. (unknown, column)"""
        gap, count = self._layout.split_rows(gaps), gaps.shape[1]
        in_cost, in_output = (gap[name].reshape(*self._labor.shape, count) for name in ("cost", "output"))
        output = self._output @ in_output
        wage = self._wage[:, None] * (gap["wage"] + (self._labor[:, None] @ (output - in_output))[:, 0])
        cost = self._cost @ (in_cost + self._labor_share[..., None] * wage[:, None])
        moved = {"wage": wage, "cost": cost.reshape(-1, count), "output": output.reshape(-1, count)}
        return self._layout.join_rows(gap | moved, count)

    def pass_through(self, costs: Floats) -> Floats:
        """What a rise in each sector's costs does to prices along domestic supply chains. (country × sector,)"""
        return np.asarray(self._cost @ costs.reshape(*self._labor.shape, 1)).ravel()

    def transposed(self, gaps: Floats) -> Floats:
        """The step of an adjoint solve."""
        gap = self._layout.split(gaps)
        cost = (gap["cost"][:, None] @ self._cost)[:, 0]
        wage = self._wage * (gap["wage"] + (self._labor_share * cost).sum(axis=1))
        through_wage = self._labor * wage[:, None]
        output = ((gap["output"] + through_wage)[:, None] @ self._output)[:, 0] - through_wage
        return self._layout.join(gap | {"wage": wage, "cost": cost, "output": output})


@once_for_each
def country_steps(economy: Economy) -> CountrySteps:
    return CountrySteps(economy)

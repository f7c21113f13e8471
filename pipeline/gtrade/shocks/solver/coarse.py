"""Home with one producer in each sector: a cheap stand-in that tells the solver where to look next."""

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base import ces
from gtrade.shocks.base.baskets import Buyers
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.blocks.home import Outlays


class AverageProducers:
    """Each has the mean labour share of its sector's firms and the table's inputs. No result is taken from them."""

    def __init__(self, economy: Economy) -> None:
        self.economy, costs, sales = economy, economy.sector_costs, economy.output[economy.home]
        self._labor_share = ratio(economy.factor_payments[economy.home], costs, empty=1)
        self._cost_share = ratio(costs, sales, empty=economy.cost_share)
        baskets, eta = economy.average_baskets, economy.parameters.eta
        self._buyers = Buyers(baskets, len(economy.output), economy.input_origins, eta, economy.nested)

    def set_prices(self, wage: Floats | float, input_price: Floats) -> Floats:
        parameters = self.economy.parameters
        self._term = self._buyers.index(input_price)[0]
        price = ces.log_price(self._term, parameters.eta)
        cost, self._new_labor_share = ces.unit_cost(self._labor_share, np.asarray(wage), price, parameters.phi)
        return np.repeat(cost[:, None], len(input_price), axis=1)

    def meet(self, demand: Floats) -> Outlays:
        costs = self._cost_share * demand.sum(axis=1)
        budget = (1 - self._new_labor_share) * costs / ces.appeal(self._term, self.economy.parameters.eta)
        labor = self._new_labor_share * costs
        return Outlays(float(labor.sum()), self._buyers.outlays(budget[None])[0, ..., None], labor_by_sector=labor)

"""Home's producers for `batches`: its firms, and the average producers that guide them. The last axis is the shock.

Both have the two methods of `Home`. `meet` returns the wage bill, and what is bought of each (origin, input).
"""

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.kernels import batches as kernels
from gtrade.shocks.kernels.local_firms import sum_series


class BatchFirms:
    def __init__(self, economy: Economy) -> None:
        firms, (n, j) = economy.producers, economy.output.shape
        self._economy, self._exponent = economy, 1 - economy.rho
        self._shares = kernels.TraderShares(
            economy.traders.index, firms.sector, firms.labor_share, firms.domestic_share, firms.home_share,
            firms.exports.arrays, firms.imports.arrays,
        )  # fmt: skip
        self._basket, self._mix = economy.basket.reshape(n * j, j), firms.import_mix.reshape(n * j, j)
        self._appeal = np.empty((len(economy.traders), kernels.BATCH))

    def set_prices(self, wage: Floats, price: Floats) -> Floats:
        economy, price = self._economy, price.reshape(-1, len(wage))
        basket, sources = self._basket.T @ price, np.concatenate([price, self._mix.T @ price])
        self._local = self._local_sums(wage, basket)
        markets = np.zeros((*economy.pooled.shape, len(wage)))
        kernels.set_prices(self._shares, self._exponent, economy.home, wage, basket, sources, self._appeal, markets)
        markets[:, economy.home] += self._local.sum(axis=0)
        self._markets = np.where(economy.pooled[..., None], markets[:, economy.home, None], markets)
        return np.log(np.where(self._markets == 0, 1, self._markets)) / self._exponent[:, None, None]

    def meet(self, demand: Floats) -> tuple[Floats, Floats]:
        economy, home, (j, n, count) = self._economy, self._economy.home, demand.shape
        per_appeal = economy.by_outlet_market(ratio(demand, self._markets))
        (labor, basket), sources = self._local * per_appeal[:, home], np.zeros((n * j + j, count))
        kernels.meet(self._shares, home, per_appeal, self._appeal, np.empty(count), labor, basket, sources)
        bought = sources[: n * j] + self._mix @ sources[n * j :] + self._basket @ basket
        return economy.cost_share * labor.sum(axis=0), economy.cost_share * bought.reshape(n, j, count)

    def _local_sums(self, wage: Floats, basket: Floats) -> Floats:
        """`local_firms` explains them. NaN for a shock too large for their series, which leaves it to the solver."""
        firms, series = self._economy.producers, self._economy.traders.shares.series
        by_block = np.zeros((len(wage), len(firms.sector_of_block), 2))
        for own_wage, bundle, sums in zip(wage, basket.T.copy(), by_block, strict=True):
            wages = np.full(len(bundle), own_wage)
            if not sum_series(firms.sector_of_block, series, self._exponent, wages, bundle, sums):
                sums[:] = np.nan
        return np.asarray(firms.block_sector @ by_block.T)


class BatchAverages:
    def __init__(self, economy: Economy) -> None:
        home, inputs = economy.home, economy.home_inputs.reshape(economy.output.size, -1)
        self._labor_share = ratio(economy.factor_payments[home], economy.cost_share * economy.output[home], empty=1)
        self._input_share = ratio(inputs, inputs.sum(axis=0)) * (1 - self._labor_share)
        self._cost_share = economy.cost_share

    def set_prices(self, wage: Floats, price: Floats) -> Floats:
        cost = np.outer(self._labor_share, wage) + self._input_share.T @ price.reshape(-1, len(wage))
        return np.repeat(cost[:, None], len(price), axis=1)

    def meet(self, demand: Floats) -> tuple[Floats, Floats]:
        costs, (j, n, count) = self._cost_share * demand.sum(axis=1), demand.shape
        return self._labor_share @ costs, (self._input_share @ costs).reshape(n, j, count)

"""What home's producers charge and buy, given the aggregates. The only part of a sweep that grows with firms."""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks import ces, kernels
from gtrade.shocks.economy import Economy
from gtrade.shocks.producers import Links


@dataclass(frozen=True, eq=False)
class Outlays:
    """What home's producers spend."""

    labor: float
    inputs: Floats
    """(origin, input, buying sector)"""


class HomeProducers:
    """Call `set_prices`, then `meet`. They overwrite the arrays of producers, since new ones would cost as much."""

    def __init__(self, economy: Economy) -> None:
        self.economy = economy
        self.sweeps = 0
        self.cost, self.appeal, self.input_term, self.sales = np.empty((4, len(economy.producers)))
        self.labor_share = economy.producers.labor_share.copy()
        self._sector_blocks = np.searchsorted(
            economy.producers.sector[economy.producers.blocks[:-1]], np.arange(economy.output.shape[1])
        )

    def set_prices(self, wage: float, input_price: Floats) -> Floats:
        """The log index of costs in each market (sector, destination), given input prices (origin, input)."""
        economy, firms, elasticities = self.economy, self.economy.producers, self.economy.elasticities
        self.sweeps += 1
        self.source_term = ces.term(input_price, elasticities.eta)
        self.domestic_term = self.source_term[economy.home] @ economy.domestic_mix
        self.import_term = firms.by_market(self.source_term)
        kernels.costs(
            firms.blocks, firms.sector, firms.labor_share, firms.domestic_share, _arrays(firms.imports),
            wage, self.domestic_term, self.import_term, float(elasticities.eta), float(elasticities.phi),
            self.cost, self.input_term, self.labor_share,
        )  # fmt: skip
        # NumPy's exponentials are vectorised, and several times faster than a kernel's.
        self.cost[:] = ces.log_price(self.cost, elasticities.phi)
        np.exp(np.multiply(self.cost, 1 - elasticities.rho, out=self.appeal), out=self.appeal)
        by_block = kernels.market_appeal(
            firms.blocks, firms.home_share, _arrays(firms.exports), self.appeal, economy.home, len(input_price)
        )
        self.market_appeal = self._by_sector(by_block)
        return np.log(np.where(self.market_appeal == 0, 1, self.market_appeal)) / (1 - elasticities.rho)

    def meet(self, demand: Floats) -> Outlays:
        """Share out the spending on home's goods (sector, destination), and buy what it takes to make them."""
        economy, firms, eta = self.economy, self.economy.producers, self.economy.elasticities.eta
        labor, domestic = np.empty((2, len(firms.blocks) - 1))
        imported = np.zeros((len(labor), self.import_term.shape[1]))
        kernels.outlays(
            firms.blocks, firms.sector, firms.home_share, _arrays(firms.exports), firms.domestic_share,
            _arrays(firms.imports), self.appeal, self.input_term, self.labor_share,
            ratio(demand, self.market_appeal), economy.home, float(eta), self.sales, labor, domestic, imported,
        )  # fmt: skip
        imported = self._by_sector(imported).T
        inputs = imported[:-1].reshape(firms.import_mix.shape) + firms.import_mix * imported[-1]
        inputs[economy.home] = economy.domestic_mix * self._by_sector(domestic)
        cost_share = economy.elasticities.cost_share
        return Outlays(cost_share * labor.sum(), cost_share * inputs * ces.appeal(self.source_term, eta)[..., None])

    def _by_sector(self, by_block: Floats) -> Floats:
        return np.add.reduceat(by_block, self._sector_blocks)


def _arrays(links: Links) -> kernels.LinkArrays:
    return links.start, links.market, links.share

"""What home's producers charge and buy, given the aggregates. The only part of a sweep that grows with firms."""

from dataclasses import dataclass, replace

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks import ces, kernels
from gtrade.shocks.economy import Economy
from gtrade.shocks.producers import Links
from gtrade.shocks.shock import FirmShock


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
        # Activity is costs over the cost share, which with constant markups is sales.
        self.cost, self.appeal, self.input_term, self._activity = np.empty((4, len(economy.producers)))
        self.labor_share = economy.producers.labor_share.copy()
        self._home_share, self._exports = economy.producers.home_share, economy.producers.exports
        self._block_sector = np.equal.outer(
            np.arange(economy.output.shape[1]), economy.producers.sector[economy.producers.blocks[:-1]]
        ).astype(float)

    @property
    def sales(self) -> Floats:
        return self._activity

    @property
    def costs(self) -> Floats:
        return self.economy.elasticities.cost_share * self._activity

    def shares(self) -> Floats:
        """B.11: each outlet's share of its market."""
        outlets = self.economy.outlets
        appeal = np.r_[self._home_share, self._exports.share] * self.appeal[outlets.producer]
        return ratio(appeal, self.market_appeal.ravel()[outlets.market])

    def markups(self) -> Floats | float:
        """The log change in each outlet's markup."""
        return 0.0

    def apply_shock(self, shock: FirmShock) -> None:
        """Shocks to single firms only scale their base shares, so a sweep need not know of them."""
        self._weigh(self.economy.outlets.share * shock.appeal(self.economy.elasticities.rho))

    def suffer(self, shock: FirmShock) -> None:
        """The released name of `apply_shock`."""
        self.apply_shock(shock)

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
        self.market_appeal = self._compete()
        return np.log(np.where(self.market_appeal == 0, 1, self.market_appeal)) / (1 - elasticities.rho)

    def meet(self, demand: Floats) -> Outlays:
        """Share out the spending on home's goods (sector, destination), and buy what it takes to make them."""
        economy, firms, eta = self.economy, self.economy.producers, self.economy.elasticities.eta
        labor, domestic = np.empty((2, len(firms.blocks) - 1))
        imported = np.zeros((len(labor), self.import_term.shape[1]))
        kernels.outlays(
            firms.blocks, firms.sector, self._home_share, _arrays(self._exports), firms.domestic_share,
            _arrays(firms.imports), self.appeal, self.input_term, self.labor_share,
            ratio(demand, self.market_appeal), economy.home, float(eta), self._activity, labor, domestic, imported,
        )  # fmt: skip
        imported = self._by_sector(imported).T
        inputs = imported[:-1].reshape(firms.import_mix.shape) + firms.import_mix * imported[-1]
        inputs[economy.home] = economy.domestic_mix * self._by_sector(domestic)
        cost_share = economy.elasticities.cost_share
        return Outlays(cost_share * labor.sum(), cost_share * inputs * ces.appeal(self.source_term, eta)[..., None])

    def _compete(self) -> Floats:
        """B.7: the share-weighted appeal of home's producers. (sector, destination)"""
        economy = self.economy
        by_block = kernels.market_appeal(
            economy.producers.blocks, self._home_share, _arrays(self._exports), self.appeal, economy.home,
            len(economy.output),
        )  # fmt: skip
        return self._by_sector(by_block)

    def _weigh(self, shares: Floats) -> None:
        """From now on, sell by these shares of outlets."""
        self._home_share, abroad = np.split(shares, [len(self.cost)])
        self._exports = replace(self._exports, share=abroad)

    def _by_sector(self, by_block: Floats) -> Floats:
        return np.asarray(self._block_sector @ by_block)


def _arrays(links: Links) -> kernels.LinkArrays:
    return links.start, links.market, links.share

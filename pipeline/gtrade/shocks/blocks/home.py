"""What home's producers charge and buy, given the aggregates. The only part of a sweep that grows with firms."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base import ces
from gtrade.shocks.base.baskets import Buyers
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.nests import Importers
from gtrade.shocks.base.producers import Links
from gtrade.shocks.base.shock import FirmShock, Shock
from gtrade.shocks.kernels import firms as kernels
from gtrade.shocks.kernels.links import add_by_source, spread
from gtrade.shocks.kernels.local_firms import sum_each, sum_series


@dataclass(frozen=True, eq=False)
class Outlays:
    """What home's producers spend."""

    labor: float
    inputs: Floats
    """Taxes included. (origin, input, buying sector)"""
    import_surcharge: Floats | None = None
    """The part of `inputs` that goes on firms' own tariffs being above their sectors'."""
    export_surcharge: Floats | None = None
    """The same part of what others spend on home's goods, as a share of it. (sector, destination)"""
    labor_by_sector: Floats = None  # type: ignore[assignment]


class Home(Protocol):
    """Home's producers, as a sweep sees them."""

    def set_prices(self, wage: Floats | float, input_price: Floats) -> Floats: ...
    def meet(self, demand: Floats) -> Outlays: ...


class HomeProducers:
    """Call `set_prices`, then `meet`.

    They follow each of the `Traders`, and need only sums of the other, local producers. The arrays with a value for
    every producer are filled in when one of them is asked for.
    """

    def __init__(self, economy: Economy) -> None:
        firms, traders, n, p = economy.producers, economy.traders, len(economy.output), economy.parameters
        self.economy = economy
        self.sweeps = 0
        self.basket = Buyers(economy.home_baskets, n, economy.input_origins, p.eta, economy.nested)
        self.importers: Importers | None = None
        if economy.nested:
            self.importers = Importers(
                firms, economy.nests, economy.input_origins, p.eta, economy.nest_rows, len(traders)
            )
        self._technology = kernels.Technology(
            firms.sector_of_block, firms.blocks, traders.blocks, firms.labor_share, traders.labor_share,
            traders.domestic_share, 1 - economy.rho, p.eta, p.phi,
        )  # fmt: skip
        self._imports = traders.no_links if economy.nested else traders.imports
        self._shares = traders.shares
        self._outlet_share: Floats | None = None
        self._traders, self._budget = kernels.Choices(*np.zeros((5, len(traders)))), np.empty(len(traders))
        self._local, self._demand_at_home = np.zeros((len(firms.blocks) - 1, 2)), np.zeros(len(economy.rho))
        self._everyone: kernels.Choices | None = None
        self.import_tariff: Floats | None = None
        """Each link's 1 + t over its sector's, if they differ."""
        self._net_exports: tuple[Links, kernels.MarketShares] | None = None
        """The shares that exporters keep of tariffs on their own products, if those differ from their sectors'."""
        if firms.tariff is not None:
            usual = economy.world.tariff[:, :, economy.home].ravel()
            self.import_tariff = (1 + firms.tariff) / (1 + usual[firms.imports.market])
        self._base_tariff = self.import_tariff

    @property
    def cost(self) -> Floats:
        """The log change in each producer's unit cost."""
        return self._each().cost

    @property
    def appeal(self) -> Floats:
        return self._each().appeal

    @property
    def input_term(self) -> Floats:
        return self._each().input_term

    @property
    def labor_share(self) -> Floats:
        return self._each().labor_share

    @property
    def sales(self) -> Floats:
        return self._each().activity

    @property
    def costs(self) -> Floats:
        return self.economy.cost_share * self._each().activity

    @property
    def wages(self) -> Floats:
        """What each producer pays its factors."""
        return self.labor_share * self.costs

    def shares(self) -> Floats:
        """B.11: each outlet's share of its market."""
        outlets = self.economy.outlets
        share = outlets.share if self._outlet_share is None else self._outlet_share
        return share * self.appeal[outlets.producer] * ratio(1, self.market_appeal).ravel()[outlets.market]

    def markups(self) -> Floats | float:
        """The log change in each outlet's markup."""
        return 0.0

    def import_spending(self) -> Floats:
        """What is spent on each import link, where the economy has nests."""
        assert self.importers is not None
        economy, links = self.economy, self.importers.bought
        appeal = economy.input_origins.appeal(self.source_term)
        budget = self._budget[economy.traders.import_rows.producer]
        return economy.cost_share * links.share * appeal.ravel()[links.market] * budget

    def face(self, shock: Shock) -> None:
        """Shocks to single firms only scale their base shares, so a sweep need not know of them."""
        economy = self.economy
        if shock.firms or shock.exports:
            own = shock.firms or FirmShock.none(economy)
            if shock.exports:
                own = replace(own, price=own.price + np.r_[np.zeros(len(economy.producers)), shock.exports.price])
            self.apply_shock(own)
        if shock.exports:
            if self._outlet_share is None:
                raise InputError("Tariffs on a firm's own exports are not defined with markups=flexible.")
            net = self._outlet_share[len(economy.producers) :] / np.exp(shock.exports.tariff)
            sliced = self._shares._replace(exports=economy.traders.exports_with(net))
            self._net_exports = replace(economy.producers.exports, share=net), sliced
        if shock.imports and self.importers:
            self.importers.tax(shock.imports.price)
            self.import_tariff = np.exp(shock.imports.tariff) * (1 if self._base_tariff is None else self._base_tariff)

    def apply_shock(self, shock: FirmShock) -> None:
        economy = self.economy
        rho = economy.rho[economy.producers.sector[economy.outlets.producer]]
        self._sell_by(economy.outlets.share * shock.appeal(rho))

    def suffer(self, shock: FirmShock) -> None:
        """The released name of `apply_shock`."""
        self.apply_shock(shock)

    def set_prices(self, wage: Floats | float, input_price: Floats) -> Floats:
        """T3 to T6: the log index of costs in each market (sector, destination), from factor and input prices."""
        economy, p = self.economy, self.economy.parameters
        self.sweeps, self._everyone = self.sweeps + 1, None
        self.domestic_term = self.basket.index(input_price)[0]
        self.source_term = self.basket.terms
        if self.importers:
            self.importers.reprice(self.source_term, input_price[economy.home])
            self.import_term, extra = np.ones((len(p.rho), 1)), self.importers.producer_term
        else:
            self.import_term, extra = economy.producers.by_market(self.source_term), np.zeros(0)
        self._wage, bundle = np.full(len(p.rho), wage, float), ces.log_price(self.domestic_term, p.eta)
        prices = kernels.InputPrices(
            ces.term(self._wage, p.phi), ces.term(bundle, p.phi), self.domestic_term, self.import_term, extra
        )
        self._sum_locals(prices)
        by_block = np.empty((len(self._local), len(economy.output)))
        kernels.set_prices(
            self._technology, self._shares, self._imports, prices, economy.home, self._traders, self._local, by_block
        )
        appeal = self._compete(by_block)
        self.market_appeal = np.where(economy.pooled, appeal[:, economy.home, None], appeal)
        return np.log(np.where(self.market_appeal == 0, 1, self.market_appeal)) / (1 - economy.rho[:, None])

    def meet(self, demand: Floats) -> Outlays:
        """T9 and T10: share out the receipts for home's goods (sector, destination), and buy their inputs."""
        economy, k = self.economy, self.economy.cost_share
        per_appeal = economy.by_outlet_market(ratio(demand, self.market_appeal))
        self._demand_at_home, self._everyone = per_appeal[:, economy.home].copy(), None
        outlays = np.empty(self._local.shape)
        imported = np.empty((len(outlays), 0 if self.importers else economy.output.size + 1))
        kernels.meet(
            self._technology, self._net_exports[1] if self._net_exports else self._shares, self._imports, per_appeal,
            economy.home, self._traders, self._local, self.domestic_term, self._budget, outlays, imported,
        )  # fmt: skip
        labor, on_basket = k * np.ascontiguousarray(self._by_sector(outlays).T)
        inputs, import_surcharge = self.basket.purchases(on_basket[None])[:, :, 0], None
        if self.importers:
            bought, extra = self.importers.bought, self.importers.extra_domestic
            imported = self._imported(bought)
            by_block = spread(economy.nest_rows, extra.market, extra.share, self._budget, len(demand))
            inputs[economy.home] += k * self._by_sector(by_block).T
            if self.import_tariff is not None:
                above = self._imported(bought.scaled(1 - 1 / self.import_tariff))
                import_surcharge = self._add_by_source(above, np.zeros(inputs.shape))
        inputs = self._add_by_source(imported, inputs)
        return Outlays(labor.sum(), inputs, import_surcharge, self._export_surcharge(), labor)

    def _sum_locals(self, prices: kernels.InputPrices) -> None:
        firms, shares = self._technology, self._shares
        by_series = partial(sum_series, firms.sector, shares.series, firms.exponent, prices.wage, prices.bundle)
        if len(shares.local) and not (firms.phi == 1 and by_series(self._local)):
            sum_each(firms, shares.local, prices, self._local)

    def _each(self) -> kernels.Choices:
        """The last sweep, for every producer."""
        if not len(self._shares.local):
            return self._traders
        if self._everyone is None:
            with np.errstate(all="ignore"):  # Only a trader's value can overflow here, and that is replaced.
                self._everyone = self._as_if_local()
            for name, values in self._everyone._asdict().items():
                if values is not self._technology.labor_share:
                    values[self.economy.traders.index] = getattr(self._traders, name)
        return self._everyone

    def _as_if_local(self) -> kernels.Choices:
        """What each producer would do without its trade. A sector at a time, the arrays stay in the cache."""
        firms, p = self.economy.producers, self.economy.parameters
        input_term, cost, appeal, activity = np.empty((4, len(firms)))
        labor_share = firms.labor_share if p.phi == 1 else np.empty(len(firms))
        bundle = ces.log_price(self.domestic_term, p.eta)
        for j, own in enumerate(firms.sectors):
            cost[own], labor = ces.unit_cost(firms.labor_share[own], self._wage[j], bundle[j], p.phi)
            if p.phi != 1:
                labor_share[own] = labor
            np.exp((1 - p.rho[j]) * cost[own], out=appeal[own])
            np.multiply(self._shares.local[own] * self._demand_at_home[j], appeal[own], out=activity[own])
            input_term[own] = self.domestic_term[j]
        return kernels.Choices(input_term, cost, appeal, labor_share, activity)

    def _compete(self, by_block: Floats) -> Floats:
        """B.7: each market's appeal (sector, destination), given that of each block's producers."""
        return self._by_sector(by_block)

    def _sell_by(self, shares: Floats) -> None:
        """From now on, outlets have these shares at base costs."""
        self._outlet_share, self._shares = shares, self.economy.traders.shares_of(shares)

    def _export_surcharge(self) -> Floats | None:
        if not self._net_exports:
            return None
        economy, links = self.economy, self._net_exports[0]
        kept = spread(economy.traders.export_rows, links.market, links.share, self._traders.appeal, len(economy.output))
        surcharge = np.where(economy.pooled, 0, 1 - ratio(self._by_sector(kept), self.market_appeal, empty=1))
        surcharge[:, economy.home] = 0
        return surcharge

    def _imported(self, links: Links) -> Floats:
        """Each block's budgets for inputs times these shares of them. (block, market)"""
        economy = self.economy
        return spread(economy.traders.import_rows, links.market, links.share, self._budget, economy.output.size + 1)

    def _by_sector(self, by_block: Floats) -> Floats:
        return np.asarray(self.economy.producers.block_sector @ by_block)

    def _add_by_source(self, by_block: Floats, spent: Floats) -> Floats:
        """Add sums over import links (block, market) to what is `spent` (origin, input, buying sector)."""
        economy, sources = self.economy, self.source_term.size
        add_by_source(
            self._technology.sector, by_block, economy.producers.import_mix.reshape(sources, -1),
            economy.cost_share * economy.input_origins.appeal(self.source_term).ravel(), spent.reshape(sources, -1),
        )  # fmt: skip
        return spent

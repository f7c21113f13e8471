"""A shock as buyers meet it: all that stays the same from one sweep to the next."""

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.shocks.base import ces
from gtrade.shocks.base.baskets import Buyers
from gtrade.shocks.base.common_baskets import CommonBuyers
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.shock import Shock


class Markets:
    """Every country's households and every foreign sector, and the new taxes.

    A buyer's price is a seller's cost times a fixed change, so a sweep takes powers of costs alone. Those are
    (2 × country, sector): each origin's, and then home's in each destination.
    """

    def __init__(self, economy: Economy, shock: Shock) -> None:
        world, home, n = economy.world, economy.home, len(economy.output)
        self.taxed = (
            world.taxed
            or economy.producers.tariff is not None
            or shock.tariff is not None
            or shock.export_tax is not None
        )
        self.tariff, self.export_tax = _raised(world.tariff, shock.tariff), _raised(world.export_tax, shock.export_tax)
        unchanged = shock.tariff is None and shock.export_tax is None
        self.duty = world.duty if unchanged else (1 + self.tariff) * (1 + self.export_tax)
        self.shift = shock.trade_cost + shock.tax - shock.taste - shock.productivity[..., None]
        """T1: buyers' log prices less sellers' costs, where trade goes on. (origin, sector, destination)"""
        # A sweep's flows are (destination, origin, sector) in memory, so that each thread writes a part of its own.
        self.price, self.paid, self.sales = np.empty((3, n, *economy.output.shape))
        self.shift_by_place, self.net_of_tax = _by_place(self.shift), _by_place(1 / self.duty)

        def with_embargo(sigma: Floats) -> Floats:
            return self.shift_by_place if shock.embargo is None else _by_place(self.shift + shock.barrier(sigma))

        p, origins, for_inputs = economy.parameters, ces.Origins.of(economy.sigma), with_embargo(economy.sigma_inputs)
        self.home_shift, shifted = for_inputs[home], origins.shifted(with_embargo(p.sigma))
        self.final_factor = shifted[0]
        """What the shock does to each flow's weight in final demand. (destination, origin, sector)"""
        self.households = CommonBuyers(economy.common_final_baskets, home, origins, p.final_elasticity, shifted)
        self.sectors = _sectors(economy, for_inputs, shifted if (p.sigma == p.sigma_inputs).all() else None)


def _sectors(economy: Economy, change: Floats, shifted: tuple[Floats, Floats] | None) -> Buyers | CommonBuyers:
    """Foreign sectors, who pay sellers' costs times a log `change`. `shifted` may save taking its powers again."""
    n, home, origins, eta = len(change), economy.home, economy.input_origins, economy.parameters.eta
    if common := economy.common_input_baskets:
        return CommonBuyers(common, home, origins, eta, shifted or origins.shifted(change))
    rows = economy.input_baskets
    on_rows = change[rows.place, rows.origin, rows.sector]
    return Buyers(rows, n, origins, eta, economy.nested, rows.sellers(home, n), on_rows)


def _by_place(flows: Floats) -> Floats:
    return np.ascontiguousarray(flows.transpose(2, 0, 1))


def _raised(rate: Floats, log_change: Floats | None) -> Floats:
    return rate if log_change is None else rate + (1 + rate) * np.expm1(log_change)

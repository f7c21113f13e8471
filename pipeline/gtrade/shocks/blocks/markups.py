"""Flexible markups: home's firms compete in quantities in each market, as in Atkeson and Burstein (2008).

A firm's markup is the constant one over its `room`, which is 1 − market power × market share.
"""

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, starts
from gtrade.numerics.compiled import kernel, prange
from gtrade.shocks.base.economy import Economy, once_for_each
from gtrade.shocks.blocks.home import HomeProducers, Outlays

NEWTON_STEPS = 60
LAST_STEP = 1e-8
"""Newton's method squares the error, so after a step this short the shares are exact to rounding."""


class Games:
    """The base of every market's game, which all solves of an economy share."""

    def __init__(self, economy: Economy) -> None:
        outlets, firms = economy.outlets, len(economy.producers)
        self.exponent = float(economy.rho[0]) - 1
        """Of a firm's room. With markups, all sectors have one rho."""
        self.order = np.argsort(outlets.market.astype(np.uint16), kind="stable").astype(np.uint32)
        """The outlets by market. The next arrays are in this order."""
        self.start = starts(np.bincount(outlets.market, minlength=economy.output.size)).astype(np.uint32)
        self.seller, self.share = outlets.producer[self.order].astype(np.uint32), outlets.share[self.order]
        self.place = np.r_[np.arange(firms, dtype=np.uint32), firms + economy.traders.export_places][self.order]
        """Where the loops over firms read each outlet's share."""
        self.markup_appeal = (1 - economy.market_power[self.seller] * self.share) ** self.exponent
        """Each outlet's appeal in the base, over what it would be at the constant markup."""


@once_for_each
def _games(economy: Economy) -> Games:
    return Games(economy)


class CournotProducers(HomeProducers):
    """Each sweep solves every market's game exactly, starting from the last sweep's shares."""

    def __init__(self, economy: Economy) -> None:
        super().__init__(economy)
        self._games = games = _games(economy)
        self._share, self._base_appeal = games.share.copy(), games.share / games.markup_appeal
        # The loops over firms read their shares from one array, which each sweep's game fills.
        firms, exports = len(economy.producers), self._shares.exports
        self._cost_weight = np.zeros(firms + exports.share.size)
        at_home, abroad = np.split(self._cost_weight, [firms])
        abroad = abroad.reshape(exports.share.shape)
        self._shares = self._shares._replace(at_home=at_home, exports=exports._replace(share=abroad))

    @property
    def sales(self) -> Floats:
        outlets = self.economy.outlets
        return outlets.by_producer(self.shares() * self._demand.ravel()[outlets.market])

    def shares(self) -> Floats:
        shares = np.empty(len(self._share))
        shares[self._games.order] = self._share
        return shares

    def markups(self) -> Floats:
        outlets = self.economy.outlets
        power = self.economy.market_power[outlets.producer]
        return np.log((1 - power * outlets.share) / (1 - power * self.shares()))

    def meet(self, demand: Floats) -> Outlays:
        self._demand = self.economy.by_outlet_market(demand)
        return super().meet(demand)

    def _sell_by(self, shares: Floats) -> None:
        self._base_appeal = shares[self._games.order] / self._games.markup_appeal

    def _compete(self, by_block: Floats) -> Floats:
        economy, games = self.economy, self._games
        return _cournot(
            games.start, games.place, games.seller, self._base_appeal, self._traders.appeal, economy.market_power,
            games.exponent, self._share, self._cost_weight,
        ).reshape(-1, len(economy.output))  # fmt: skip


@kernel(inline="always")
def _room_to_the(power: float, crowding: float) -> float:
    """(1 − crowding)^power. Nearly all firms are tiny, and for them a few terms of the series are exact."""
    if power * crowding > 1e-3 or crowding > 1e-3:
        return (1 - crowding) ** power
    tail = 1 - (power - 2) * (1 / 3) * crowding * (1 - (power - 3) * 0.25 * crowding)
    return 1 - power * crowding * (1 - (power - 1) * 0.5 * crowding * tail)


@kernel()
def _play(appeal: Floats, market_power: float, exponent: float, share: Floats) -> float:
    """Newton's method on share = appeal × room^exponent / total, with shares that sum to 1. Returns the total."""
    pull, kept = np.empty(len(share)), np.empty(len(share))
    for _ in range(NEWTON_STEPS):
        pulls = free = 0.0
        for f in range(len(share)):
            crowding = market_power * share[f]
            pass_through = (1 - crowding) / (1 + (exponent - 1) * crowding)
            pull[f] = pass_through * appeal[f] * _room_to_the(exponent, crowding)
            kept[f] = (1 - pass_through) * share[f]
            pulls += pull[f]
            free -= kept[f]
        if not 0 < pulls < np.inf:
            return pulls
        per_pull, step = (1 + free) / pulls, 0.0
        for f in range(len(share)):
            new = kept[f] + pull[f] * per_pull
            step, share[f] = max(step, abs(new - share[f])), new
        if step < LAST_STEP:
            return 1 / per_pull
    return np.nan


@kernel(parallel=True)
def _cournot(
    start: Ints, order: Ints, seller: Ints, base_appeal: Floats, appeal: Floats, market_power: Floats,
    exponent: float, share: Floats, cost_weight: Floats,
) -> Floats:  # fmt: skip
    """B.7 and B.11 with markups: each market's appeal, and its outlets' new `share`.

    `cost_weight` takes the place of base shares in B.5 and B.6, where outlays follow sales over markups.
    """
    total = np.zeros(len(start) - 1)
    for market in prange(len(total)):
        first, last = start[market], start[market + 1]
        if first < last:
            own, power = np.empty(last - first), market_power[seller[first]]
            for at in range(first, last):
                own[at - first] = base_appeal[at] * appeal[seller[at]]
            total[market] = _play(own, power, exponent, share[first:last])
            for at in range(first, last):
                cost_weight[order[at]] = share[at] * (1 - power * share[at]) * total[market] / appeal[seller[at]]
    return total

"""Which synthetic firms trade, how much, and with whom."""

from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints, ratio, sum_by

REACH_ELASTICITY = 0.45
"""Of a firm's number of draws to its size."""
SIZE_CLASSES = 4


@dataclass(frozen=True)
class Population:
    """Firms in the order of their sectors."""

    sector: Ints
    value_added: Floats
    rng: np.random.Generator

    def luck(self, among: Bools) -> Floats:
        """Each firm's draw, and minus infinity for those that are not `among` the candidates."""
        luck = np.full(len(among), -np.inf)
        luck[among] = self.rng.logistic(size=among.sum())
        return luck

    def choose(self, luck: Floats, count: float, value_added: float | None = None) -> Bools:
        """Pick `count` lucky firms, favouring size just enough that they make this much value added."""
        pool = np.flatnonzero(luck > -np.inf)
        size, count = self.value_added[pool], min(round(count), len(pool))
        log_size, own_luck = np.log(size), luck[pool]

        def top(slope: float) -> Ints:
            return np.argpartition(-(slope * log_size + own_luck), count - 1)[:count]

        low, high = (1.0, 1.0) if value_added is None else (-3.0, 6.0)
        while high - low > 1e-3:
            middle = (low + high) / 2
            low, high = (middle, high) if size[top(middle)].sum() < (value_added or 0) else (low, middle)
        chosen = np.zeros(len(luck), dtype=bool)
        chosen[pool[min(map(top, (low, high)), key=lambda picked: abs(size[picked].sum() - (value_added or 0)))]] = True
        return chosen

    def intensity(self, trading: Bools, heavy: Bools, threshold: float) -> Floats:
        """Trade's share of sales or inputs: above the threshold for heavy traders, and below it for the others."""
        light, above = self.rng.beta(0.8, 1.6, len(trading)), self.rng.beta(1.0, 1.5, len(trading))
        return np.where(heavy, threshold + (1 - threshold) * above, threshold * light * trading)

    def links(
        self, totals: Floats, flows: Floats, mean_draws: float, selection: Floats | None = None
    ) -> tuple[Ints, Ints, Floats]:
        """Split each firm's total over markets, by its sector's row of `flows`. Larger firms reach more.

        A market's `selection` is the rise in the log of its chance from one size class of traders to the next.
        """
        traders = np.flatnonzero(totals > 0).astype(np.int32)
        reach = self.value_added[traders] ** REACH_ELASTICITY
        draws = 1 + self.rng.poisson((mean_draws - 1) * ratio(reach * len(reach), reach.sum()))
        firm = np.repeat(traders, draws)
        # A market's size shows half in how often it is drawn and half in what is traded with it.
        weight = np.sqrt(ratio(flows, flows.sum(axis=1, keepdims=True)))
        sector, market = self.sector[firm], np.empty(len(firm), np.int32)
        classes, slope = (1, 0.0) if selection is None else (SIZE_CLASSES, selection)
        size_class = np.repeat(np.argsort(np.argsort(reach)) * classes // max(len(reach), 1), draws)
        for j, start, count in zip(*np.unique(sector, return_index=True, return_counts=True), strict=True):
            for rank in range(classes):
                own = start + np.flatnonzero(size_class[start : start + count] == rank)
                chance = weight[j] * np.exp(slope * (rank - (classes - 1) / 2))
                market[own] = self.rng.choice(flows.shape[1], len(own), p=chance / chance.sum())
        value = weight[sector, market] * self.rng.lognormal(0, 1, len(firm))
        return firm, market, value * ratio(totals, sum_by(firm, value, len(totals)))[firm]

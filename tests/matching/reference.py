"""Module 1 by scipy's adaptive quadrature, one integral at a time."""

from functools import cache
from math import exp, expm1, log

import numpy as np
from scipy.integrate import quad
from scipy.special import gammainc

from gtrade.matching.facts import COUNT_BINS


class AdaptiveMarkets:
    """The integrals of section 10.1, taken in ln z, where they are smooth. Each is computed once."""

    def __init__(self, markets, tolerance=1e-11, lowest=-26):
        self.gamma, self.tolerance, self.lowest = float(markets.gamma), tolerance, lowest
        self.reach, self.relationships = markets.reach.tolist(), markets.relationships.tolist()
        self.scale = ((1 - markets.gamma) * markets.relationships / markets.reach).tolist()
        self.at_least, self.also_in = cache(self._at_least), cache(self._also_in)

    def _integral(self, integrand, market):
        total = quad(integrand, self.lowest, 4, epsabs=0, epsrel=self.tolerance, limit=200)[0]
        return total * self.scale[market] / (1 - self.gamma)

    def _at_least(self, market, buyers):
        a, g = self.reach[market], self.gamma / (1 - self.gamma)
        if buyers == 1:
            return self._integral(lambda t: -expm1(-a * exp(-g * t - exp(t))) * exp((1 + g) * t), market)
        return self._integral(lambda t: gammainc(buyers, a * exp(-g * t - exp(t))) * exp((1 + g) * t), market)

    def _also_in(self, market, hub, count_buyers=False):
        a, other, g = self.reach[hub], self.reach[market], self.gamma / (1 - self.gamma)
        shift = (1 - self.gamma) * log(self.scale[hub] / self.scale[market])

        def integrand(t):
            buyers = a * exp(-g * t - exp(t))
            enters = -expm1(-other * exp(-g * (t + shift) - exp(t + shift)))
            return (buyers if count_buyers else -expm1(-buyers)) * enters * exp((1 + g) * t)

        return self._integral(integrand, hub)

    def percentile(self, market, percent, guess):
        """The smooth percentile, searching from a guess along the Pareto tail."""
        beyond, buyers = self.at_least(market, 1) * (1 - percent / 100), int(guess)
        while True:
            above, below = self.at_least(market, buyers), self.at_least(market, buyers + 1)
            found = buyers * (above / beyond) ** (log(1 + 1 / buyers) / log(above / below))
            if above > beyond >= below:
                return found - 0.5
            buyers = max(int(found), buyers + 1) if below > beyond else max(min(int(found), buyers - 1), 1)

    def statistic(self, name, market, edge, hub, guess):
        exporters = self.at_least(market, 1)
        if name == "buyers_per_exporter":
            return self.relationships[market] / exporters
        if name == "buyers_percentile":
            return self.percentile(market, edge, guess)
        if name == "buyers_share":
            above = sum(self.at_least(market, int(upper)) for upper in COUNT_BINS[edge < COUNT_BINS][:1])
            return (self.at_least(market, edge) - above) / exporters
        if name == "share_in_hub":
            return self.also_in(market, hub) / exporters
        return self.also_in(market, hub, True) / self.also_in(market, hub)


MODULE_1 = ["buyers_per_exporter", "buyers_percentile", "buyers_share", "share_in_hub", "buyers_in_hub"]


def adaptive_moments(estimand, tolerance=1e-11, lowest=-26):
    """A function from parameters to the logs of the estimand's moments of module 1."""
    conditions = estimand.unknowns.conditions
    rows = [
        (row.statistic, conditions.destinations.index(row.destination), row.bin, conditions.hub, row.value)
        for row in estimand.moments.itertuples()
        if row.statistic in MODULE_1
    ]

    def moments(values):
        markets = AdaptiveMarkets(estimand.unknowns.prediction(values).markets, tolerance, lowest)
        return np.log([markets.statistic(*row) for row in rows])

    return moments

"""CES price indices in log changes, exact at the Cobb-Douglas limit and accurate next to it.

With elasticity ε, an index is a share-weighted mean of the terms (p̂^(1−ε) − 1)/(1 − ε), which tend to ln p̂.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints

STEEP = 0.05
"""How far an elasticity is from 1 before plain powers of prices are accurate."""


def term(log_price: Floats, elasticity: float) -> Floats:
    """What a price adds to an index, per unit of share."""
    return log_price if elasticity == 1 else np.expm1((1 - elasticity) * log_price) / (1 - elasticity)


def log_price(mean_term: Floats, elasticity: float) -> Floats:
    """The index: the inverse of `term`."""
    return mean_term if elasticity == 1 else np.log1p((1 - elasticity) * mean_term) / (1 - elasticity)


def appeal(term: Floats, elasticity: float) -> Floats:
    """p̂^(1−ε). A share changes by its good's appeal over the index's."""
    return 1 + (1 - elasticity) * term


def unit_cost(labor_share: Floats, wage: Floats, input_price: Floats, phi: float) -> tuple[Floats, Floats]:
    """T6 (B.12 and B.14): each producer's log cost and new labour share."""
    if phi == 1:
        return labor_share * wage + (1 - labor_share) * input_price, labor_share
    wage_term = term(wage, phi)
    mean = labor_share * wage_term + (1 - labor_share) * term(input_price, phi)
    return log_price(mean, phi), labor_share * appeal(wage_term, phi) / appeal(mean, phi)


@dataclass(frozen=True, eq=False)
class Origins:
    """The same three functions for nests over origins, with an elasticity for each sector along the last axis.

    A `steep` sector's term is its appeal. With a trade elasticity of 50, a term that subtracted 1 would lose to
    rounding all that is left of a dear good's share.
    """

    elasticity: Floats
    steep: Bools

    @staticmethod
    def of(elasticity: Floats) -> "Origins":
        return Origins(elasticity, np.abs(1 - elasticity) > STEEP)

    def __getitem__(self, sectors: Ints) -> "Origins":
        return Origins(self.elasticity[sectors], self.steep[sectors])

    @cached_property
    def _all_steep(self) -> bool:
        return bool(self.steep.all())

    @cached_property
    def _cobb_douglas(self) -> bool:
        return bool((self.elasticity == 1).all())

    def term(self, log_price: Floats) -> Floats:
        if self._cobb_douglas:
            return log_price
        power = 1 - self.elasticity
        if self._all_steep:
            return np.exp(power * log_price)
        gentle = np.divide(np.expm1(power * log_price), power, out=log_price.copy(), where=power != 0)
        return np.where(self.steep, np.exp(power * log_price), gentle)

    def appeal(self, term: Floats) -> Floats:
        if self._cobb_douglas:
            return np.ones(term.shape)
        return term if self._all_steep else np.where(self.steep, term, 1 + (1 - self.elasticity) * term)

    def shifted(self, log_change: Floats) -> tuple[Floats, Floats]:
        """A factor and an addend that turn the term of any price into the term of that price times the change."""
        term = self.term(log_change)
        if self._all_steep:
            return term, np.zeros(term.shape)
        if self._cobb_douglas:
            return np.ones(term.shape), term
        return np.exp((1 - self.elasticity) * log_change), np.where(self.steep, 0, term)

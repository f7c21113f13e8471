"""Appendix F: with a trade cost per unit, markups vary and firms respond differently to a common shock."""

from dataclasses import dataclass

import numpy as np

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief


@dataclass(frozen=True, eq=False)
class Pricing(Brief):
    """Firms in one market. Every result has the shape of `marginal_cost`, and elasticities are to that cost."""

    marginal_cost: Floats
    """a c: the input requirement times the cost of the input bundle."""
    theta: float
    kappa: float
    """The iceberg cost."""
    eta: float
    """The cost per unit."""

    def __post_init__(self) -> None:
        if not (self.theta > 1 and self.kappa > 0 and self.eta >= 0 and np.all(np.greater(self.marginal_cost, 0))):
            raise InputError("Prices need theta above 1, positive kappa and marginal costs, and eta of 0 or more.")

    @property
    def variable_markup(self) -> Floats:
        """m."""
        return 1 + self.eta / (self.theta * self.kappa * self.marginal_cost)

    @property
    def producer_price(self) -> Floats:
        """p̃."""
        return self.theta / (self.theta - 1) * self.variable_markup * self.marginal_cost

    @property
    def consumer_price(self) -> Floats:
        """p."""
        return self.kappa * self.producer_price + self.eta

    @property
    def sales(self) -> Floats:
        """(F.1), up to the market's demand."""
        return self.producer_price * self.consumer_price**-self.theta

    @property
    def markup_elasticity(self) -> Floats:
        """d ln m / d ln c."""
        return -self.eta / (self.theta * self.kappa * self.marginal_cost + self.eta)

    @property
    def price_ratio_elasticity(self) -> Floats:
        """d ln(p̃/p) / d ln c. It is positive; the paper prints it with a minus."""
        return self.eta / self.consumer_price * (1 + self.markup_elasticity)

    @property
    def sales_elasticity(self) -> Floats:
        """d ln x / d ln c. The paper also subtracts the last term, so its two signs cancel."""
        return (1 - self.theta) * (1 + self.markup_elasticity) + self.theta * self.price_ratio_elasticity

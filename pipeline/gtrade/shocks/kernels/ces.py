"""The functions of `base.ces`, for one price inside a compiled loop."""

from gtrade.numerics.arrays import Bools, Floats
from gtrade.numerics.compiled import inlined
from gtrade.numerics.elementary import expm1, log_of_sum

Curvature = tuple[Floats, Bools]
"""The fields of `ces.Origins`."""

_inlined = inlined(fastmath={"contract", "arcp"})


@_inlined
def log_price(mean_term: float, elasticity: float) -> float:
    return mean_term if elasticity == 1 else log_of_sum(1.0, (1 - elasticity) * mean_term) / (1 - elasticity)


@_inlined
def term(log_price: float, elasticity: float) -> float:
    return log_price if elasticity == 1 else expm1((1 - elasticity) * log_price) / (1 - elasticity)


@_inlined
def nest(mean_term: float, sigma: float, steep: bool, eta: float) -> tuple[float, float]:
    """A nest over origins: its term among all goods, and its appeal there over its appeal within."""
    large, small = (mean_term, 0.0) if steep else (1.0, (1 - sigma) * mean_term)
    price = log_of_sum(large, small) / (1 - sigma)
    among = term(mean_term if sigma == 1 else price, eta)
    return among, (1 + (1 - eta) * among) / (large + small)

"""CES price indices in log changes, exact at the Cobb-Douglas limit and accurate next to it.

With elasticity ε, an index is a share-weighted mean of the terms (p̂^(1−ε) − 1)/(1 − ε), which tend to ln p̂.
"""

import numpy as np

from gtrade.numerics.arrays import Floats


def term(log_price: Floats, elasticity: float) -> Floats:
    """What a price adds to an index, per unit of share."""
    return log_price if elasticity == 1 else np.expm1((1 - elasticity) * log_price) / (1 - elasticity)


def log_price(mean_term: Floats, elasticity: float) -> Floats:
    """The index: the inverse of `term`."""
    return mean_term if elasticity == 1 else np.log1p((1 - elasticity) * mean_term) / (1 - elasticity)


def appeal(term: Floats, elasticity: float) -> Floats:
    """p̂^(1−ε). A share changes by its good's appeal over the index's."""
    return 1 + (1 - elasticity) * term

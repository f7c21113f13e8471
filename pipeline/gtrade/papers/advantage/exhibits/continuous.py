"""What Figures 10 and A1 need of the continuous model."""

import numpy as np

from gtrade.advantage.continuous import expected_shares
from gtrade.advantage.model import FOREIGN, HOME, Model
from gtrade.numerics.arrays import Floats


def symmetric_export_shares(advantage: Floats, theta: float, tau: float) -> Floats:
    """Φ* at equal wages, from a/a* = (T/T*)^(1/θ). An infinite θ gives the Ricardian limit, (A5)."""
    if np.isinf(theta):
        return (advantage > tau).astype(float)
    return expected_shares(theta * np.log(advantage), theta, 1.0, tau)[FOREIGN, HOME]


def continuous_gain(model: Model, import_share: Floats, income_ratio: float) -> Floats:
    """A sector's gain over autarky per unit of spending, as appendix A.4 predicts it from its import share.

    `income_ratio` is Y*/Y. The export share follows from the import share, since their odds multiply to τ^−2θ.
    """
    home_share = 1 - import_share
    export_share = home_share / (home_share + import_share * model.tau ** (2 * model.theta))
    net_exports = income_ratio * export_share - import_share
    with np.errstate(divide="ignore"):
        return net_exports / (model.sigma * model.kappa) - np.log(home_share) / model.theta

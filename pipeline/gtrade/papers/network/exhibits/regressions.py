"""Table 25's regressions of a yes-or-no outcome on one variable."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Bools, Floats

MAX_STEPS = 100


@dataclass(frozen=True)
class Effect:
    """The change in probability for a unit of the variable, and the fit. NaN where the data cannot give them."""

    slope: float = np.nan
    r_squared: float = np.nan


def linear_probability(outcome: Bools, variable: Floats) -> Effect:
    if outcome.all() or not outcome.any() or np.ptp(variable) == 0:
        return Effect()
    (variance, covariance), (_, outcome_variance) = np.cov(variable, outcome)
    return Effect(covariance / variance, covariance**2 / (variance * outcome_variance))


def probit(outcome: Bools, variable: Floats) -> Effect:
    """The average marginal effect and McFadden's pseudo R², by Newton's method on a concave likelihood.

    If a threshold separates the outcomes, as when no importer's cost falls, there is no estimate.
    """
    yes, no = variable[outcome], variable[~outcome]
    if not (len(yes) and len(no)) or yes.min() >= no.max() or no.min() >= yes.max():
        return Effect()
    sign, scale = np.where(outcome, 1.0, -1.0), variable.std()
    design = sign * np.stack([np.ones(len(variable)), (variable - variable.mean()) / scale])
    coefficients = np.array([ndtri(outcome.mean()), 0.0])
    null = log_ndtr(coefficients @ design).sum()
    for _ in range(MAX_STEPS):
        index = coefficients @ design
        log_density, log_probability = -(index**2 + np.log(2 * np.pi)) / 2, log_ndtr(index)
        mills = np.exp(log_density - log_probability)
        step = np.linalg.solve((design * mills * (mills + index)) @ design.T, design @ mills)
        coefficients += step
        if np.abs(step).max() < 1e-8 * (1 + np.abs(coefficients).max()):
            return Effect(np.exp(log_density).mean() * coefficients[1] / scale, 1 - log_probability.sum() / null)
    raise ConvergenceError("A probit of Table 25 did not converge. Simulate more firms.")

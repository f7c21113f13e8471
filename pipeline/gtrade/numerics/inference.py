"""What the moments say about an estimate: standard errors, sensitivity and identification."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.numerics.moments import MomentProblem, Weights, jacobian

# A direction is not identified if crossing the whole of the bounds along it moves the moments by fewer
# sampling deviations than this.
IDENTIFIED_DEVIATIONS = 2.0
RANK_TOLERANCE = 1e-7
NAMED_LOADING = 0.15
AT_BOUND = 1e-3


@dataclass(frozen=True)
class Inference:
    """An estimate with its uncertainty."""

    estimates: dict[str, float]
    moments: Floats
    """The model's moments at the estimate. (moments,)"""
    standard_errors: Floats
    """By the sandwich formula; NaN for a parameter that the moments cannot separate from others. (parameters,)"""
    sensitivity: Floats
    """Change of each estimate when a moment rises by one sampling deviation. (parameters, moments)"""
    warnings: Sequence[str]


def infer(problem: MomentProblem, weights: Weights, position: Floats) -> Inference:
    """Sandwich errors (1 + 1/S) Λ Σ Λ', where Λ = (G'WG)⁻¹G'W is Andrews, Gentzkow and Shapiro's sensitivity."""
    slopes, whitener = jacobian(problem, position), problem.whitener(weights)
    deviation = np.sqrt(np.diag(problem.covariance))
    _, strength, directions = np.linalg.svd(ratio(slopes, deviation[:, None]))
    strength = np.pad(strength, (0, len(position) - len(strength)))
    flat = strength <= RANK_TOLERANCE * strength[0]

    units = np.array([parameter.slope(x) for parameter, x in zip(problem.parameters, position, strict=True)])
    known = directions[~flat].T
    response = units[:, None] * (known @ np.linalg.pinv(whitener @ slopes @ known) @ whitener)
    variance = (1 + 1 / problem.simulations) * np.einsum("pm,mn,pn->p", response, problem.covariance, response)
    undetermined = np.linalg.norm(directions[flat], axis=0) > 1e-3

    names = [parameter.name for parameter in problem.parameters]
    weak = directions[flat | (strength < IDENTIFIED_DEVIATIONS)]
    warnings = [_unidentified(names, direction) for direction in weak]
    warnings += [
        f"{name} is at its {'lower' if x < 0.5 else 'upper'} bound, where its standard error does not hold."
        for name, x in zip(names, position, strict=True)
        if min(x, 1 - x) < AT_BOUND
    ]
    return Inference(
        estimates=problem.values(position),
        moments=problem.moments(position),
        standard_errors=np.where(undetermined, np.nan, np.sqrt(np.maximum(variance, 0))),
        sensitivity=response * deviation,
        warnings=warnings,
    )


def _unidentified(names: Sequence[str], direction: Floats) -> str:
    order = np.argsort(-np.abs(direction))
    scaled = direction / direction[order[0]]
    involved = [index for index in order if abs(scaled[index]) >= NAMED_LOADING]
    if len(involved) == 1:
        return f"The moments do not identify {names[involved[0]]}. Fix it, or add moments."
    moves = ", ".join(f"{names[index]} {scaled[index]:+.2f}" for index in involved)
    return f"The moments do not identify the direction {moves} (shares of the bounds). Fix one, or add moments."

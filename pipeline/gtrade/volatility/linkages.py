"""Appendix E: how input-output linkages make firms' shocks move together."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gtrade.aliases import forwarding
from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief

__getattr__ = forwarding(__name__)


@dataclass(frozen=True, eq=False)
class Degrees(Brief):
    """The bracket of (E.2), term by term. Each is (firms,)."""

    out_degree: Floats
    """d_f: how much others spend on this firm."""
    input_share: Floats
    """1 - λ_f."""
    second_order: Floats
    """(1 - λ_f) q_f: the suppliers that it shares with others."""


def shock_covariance(
    input_shares: ArrayLike, variance: ArrayLike = 1.0, theta: float = 2.0, *, all_rounds: bool = False
) -> Floats:
    """Covariances of firms' ε. Off the diagonal this is (E.1), which stops at a shock's first round.

    Args:
        input_shares: M_fg = (1 - λ_f) ρ_fg, in which rows buy. (firms, firms)
        variance: Of the log input requirement: one for all firms, or one for each.
        theta: The elasticity of substitution between firms.
        all_rounds: Whether customers pass a shock on to theirs.

    Returns:
        The covariance matrix. (firms, firms)
    """
    shares = _square(input_shares)
    if np.shape(variance) not in ((), shares.shape[:1]) or not np.all(np.greater_equal(variance, 0)):
        raise InputError("Give one variance for all firms, or one for each, and none below zero.")
    identity = np.eye(len(shares))
    if all_rounds and np.abs(np.linalg.eigvals(shares)).max() >= 1:
        raise InputError("These input shares leave nothing for labour, so a shock never dies out. Lower them.")
    exposure = np.linalg.inv(identity - shares) if all_rounds else identity + shares
    return np.asarray((1 - theta) ** 2 * (exposure * np.asarray(variance)) @ exposure.T)


def degrees(input_shares: ArrayLike) -> Degrees:
    """(E.2), for firms that do not supply themselves. The terms add up to a firm's covariances with all others.

    Args:
        input_shares: As in `shock_covariance`.

    Returns:
        The three terms for each firm.
    """
    shares = _square(input_shares)
    out_degree = shares.sum(axis=0)
    return Degrees(out_degree, shares.sum(axis=1), shares @ out_degree - (shares**2).sum(axis=1))


def _square(input_shares: ArrayLike) -> Floats:
    shares = np.asarray(input_shares)
    if shares.dtype.kind not in "iuf" or shares.shape != 2 * shares.shape[:1] or not np.isfinite(shares).all():
        raise InputError("Input shares must be a square matrix of numbers, in which rows buy.")
    return shares.astype(float)

"""Appendix E by sector: the strength of input-output linkages, and how LINK rises with it."""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.volatility.linkages import shock_covariance
from gtrade.world.table import World

ORDERS = {"first_order": "First order", "second_order": "First and second order", "all_orders": "All orders"}


def domestic_input_shares(world: World, home: int) -> Floats:
    """(1 - λ_i) ρ_ij: what home's sector i buys from home's sector j, as a share of its output. (i, j)"""
    output = np.maximum(world.sales[home].sum(axis=1), world.intermediate[:, :, home].sum(axis=(0, 1)))
    return ratio(world.intermediate[home, :, home].T, output[:, None])


def pairs_with_intensity(link: Floats, weight: Floats, group: Ints, input_shares: Floats) -> pd.DataFrame:
    """LINK_ij, w_i w_j and the strength of linkages, for each pair of the table's sectors that have firms.

    The panel's sectors, with their `link` and `weight`, are added up by their `group` in the table; -1 is none.
    A sector's pair with itself is left out, since taking out cell means pulls its LINK down.
    """
    member = (group[:, None] == np.arange(len(input_shares))).astype(float)
    link, weight = member.T @ link @ member, weight @ member
    first, second = np.nonzero(np.triu(np.outer(weight, weight), 1))
    intensities = [
        input_shares + input_shares.T,
        shock_covariance(input_shares),
        shock_covariance(input_shares, all_rounds=True),
    ]
    return pd.DataFrame(
        {"first": first, "second": second, "link": link[first, second], "weight": weight[first] * weight[second]}
        | {order: intensity[first, second] for order, intensity in zip(ORDERS, intensities, strict=True)}
    )


def link_against_intensity(pairs: pd.DataFrame) -> pd.DataFrame:
    """For each order, how the mean covariance of two sectors' firms, LINK_ij / w_i w_j, rises with intensity.

    The line and the correlation weigh each pair by w_i w_j. Appendix E makes the slope σ²(1 - θ)² for shares per
    supplier; a sector's share, spread over many suppliers, is only a proxy and gives a smaller one.
    """
    covariance, weight = pairs["link"] / pairs["weight"], pairs["weight"]
    fits = []
    for order in ORDERS:
        moments = np.cov(pairs[order], covariance, aweights=weight)
        slope = float(ratio(moments[0, 1], moments[0, 0], np.nan))
        fits.append(
            {
                "order": order,
                "slope": slope,
                "intercept": np.average(covariance - slope * pairs[order], weights=weight),
                "correlation": float(ratio(moments[0, 1], np.sqrt(moments[0, 0] * moments[1, 1]), np.nan)),
            }
        )
    return pd.DataFrame(fits)

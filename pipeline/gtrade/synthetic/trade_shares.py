"""Invented trade shares among the 25 members of the European Union in 2005."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from gtrade.numerics.arrays import Floats
from gtrade.shipped import shipped

HOME = "FRA"
MEMBERS = [
    "AUT", "BEL", "CYP", "CZE", "DEU", "DNK", "ESP", "EST", "FIN", "FRA", "GBR", "GRC", "HUN",
    "IRL", "ITA", "LTU", "LUX", "LVA", "MLT", "NLD", "POL", "PRT", "SVK", "SVN", "SWE",
]  # fmt: skip
STREAM = 51
# Millions of euros of manufactures absorbed for each billion dollars of GDP, and the spread of log trade costs.
ABSORPTION_PER_GDP, COST_SPREAD = 420.0, 0.3
BALANCING_SWEEPS = 200


def published_totals() -> pd.Series:
    """France's `exporters` to the Union in 2005, their `buyers`, and their `exports` in millions of euros."""
    return pd.read_csv(shipped("data_synthetic/targets/matching_totals.csv"), index_col="moment")["target"].astype(
        float
    )


def synthetic_union(seed: int = 0) -> tuple[pd.DataFrame, pd.Series]:
    """Trade shares, in which rows buy, and each country's absorption in millions of euros.

    Flows are symmetric and fall in proportion to distance. Borders are as thick as gives France its published exports.
    """
    countries = pd.read_csv(shipped("data_synthetic/targets/world_countries.csv"), index_col="country").loc[MEMBERS]
    absorption = ABSORPTION_PER_GDP * countries["gdp_billions"].to_numpy(float)
    noise = np.triu(np.random.default_rng([seed, STREAM]).normal(0, COST_SPREAD, (len(MEMBERS),) * 2), 1)
    closeness = np.exp(noise + noise.T) / _distances(countries)
    home, exports = MEMBERS.index(HOME), published_totals()["exports"]

    def flows(log_border: float) -> Floats:
        weights = closeness * np.exp(log_border * np.eye(len(MEMBERS)))
        pull = np.sqrt(absorption)
        for _ in range(BALANCING_SWEEPS):
            pull = np.sqrt(pull * absorption / (weights @ pull))
        return weights * np.outer(pull, pull)

    trade = flows(brentq(lambda log_border: absorption[home] - flows(log_border)[home, home] - exports, -5, 15))
    shares = pd.DataFrame(trade / trade.sum(axis=1, keepdims=True), pd.Index(MEMBERS, name="destination"), MEMBERS)
    return shares, pd.Series(absorption, shares.index)


def synthetic_trade_shares(seed: int = 0) -> pd.DataFrame:
    """Invent the trade among 25 European countries.

    Args:
        seed: Of the noise in trade costs.

    Returns:
        A square table of shares, in which rows buy, for `matching.calibrate`.
    """
    return synthetic_union(seed)[0]


def _distances(countries: pd.DataFrame) -> Floats:
    """Kilometres between centres on a flat map, plus a distance within each country that grows with its size."""
    place = 111 * (countries["longitude"] * np.cos(np.radians(50)) + 1j * countries["latitude"]).to_numpy()
    radius = 20 * countries["gdp_billions"].to_numpy(float) ** 0.25
    return np.abs(place[:, None] - place) + radius[:, None] + radius

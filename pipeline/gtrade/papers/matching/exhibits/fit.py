"""The model at its estimates, beside every fact, matched or not."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gtrade.matching.estimation import Estimand
from gtrade.matching.facts import BINS, PERCENTS, STATISTICS
from gtrade.matching.predictions import counterparts
from gtrade.numerics.arrays import Floats

KEYS = ["statistic", "destination", "bin"]


def fitted_statistics(estimand: Estimand, estimates: Mapping[str, float]) -> pd.DataFrame:
    """Each statistic in the `data` and the `model`, blank where either lacks it, with its destination's aggregates."""
    facts, prediction = estimand.facts, estimand.unknowns.prediction(estimates)
    abroad = prediction.conditions.destinations
    at_home = [facts.home] if facts.home in facts.destinations.index else []
    rows = [
        (statistic, destination, edge)
        for statistic in STATISTICS
        for destination in (at_home if statistic == "labor_share" else abroad)
        for edge in BINS.get(statistic, [0])
    ]
    model = pd.DataFrame(rows, columns=KEYS)
    model["model"] = counterparts(model, abroad)(prediction)
    model.loc[model["statistic"] == "buyers_percentile", "model"] = prediction.markets.percentiles(PERCENTS).ravel()
    both = facts.statistics.rename(columns={"value": "data"}).merge(model, "outer", KEYS)
    return both.join(facts.destinations[["absorption", "market_share"]], on="destination")


def fitted_profiles(
    estimand: Estimand, estimates: Mapping[str, float], covariance: Floats
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """λ by destination and p̃ by m (Figures 6 and 7), with errors by the delta method from the estimates' covariance."""
    unknowns, conditions = estimand.unknowns, estimand.unknowns.conditions

    def profiles(values: Mapping[str, float]) -> Floats:
        return np.concatenate([unknowns.ease(values), unknowns.subtask_shares(values)])

    centre, slopes = profiles(estimates), []
    for name, value in estimates.items():
        step = 1e-6 * (abs(value) or 1)
        slopes.append((profiles({**estimates, name: value + step}) - centre) / step)
    variance = np.einsum("pi,pq,qi->i", slopes, np.nan_to_num(covariance), slopes)
    # What moves with an unidentified parameter is unidentified too.
    variance[np.isnan(np.diag(covariance)) @ (np.array(slopes) != 0)] = np.nan
    errors, markets = np.sqrt(np.where(variance > 0, variance, np.nan)), len(conditions.destinations)
    ease = {"destination": conditions.destinations, "market_share": conditions.market_share, "ease": centre[:markets]}
    subtasks = {"subtasks": unknowns.given.subtasks, "share": centre[markets:]}
    return (
        pd.DataFrame(ease).assign(standard_error=errors[:markets]),
        pd.DataFrame(subtasks).assign(standard_error=errors[markets:]),
    )

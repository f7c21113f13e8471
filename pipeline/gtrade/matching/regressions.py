"""Table 1: exporters, relationships and buyers per exporter against market size and market share."""

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.matching.facts import Facts

OUTCOMES = ["exporters", "relationships", "buyers_per_exporter"]
REGRESSORS = ["absorption", "market_share"]


def margin_regressions(facts: Facts) -> pd.DataFrame:
    """The `slope` of each log `outcome` on each log `regressor`, by least squares, with its classical error.

    Args:
        facts: Of four destinations or more.

    Returns:
        A row for each outcome and regressor. The slopes are elasticities.
    """
    outcomes = np.log(pd.DataFrame({name: facts.by_destination(name) for name in OUTCOMES}))
    design = np.column_stack([np.log(facts.destinations.loc[outcomes.index, REGRESSORS]), np.ones(len(outcomes))])
    slopes, squares, rank, _ = np.linalg.lstsq(design, outcomes.to_numpy())
    if len(design) <= rank or rank < design.shape[1]:
        raise InputError("Table 1 needs four destinations or more, which differ in both size and market share.")
    errors = np.sqrt(np.outer(np.diag(np.linalg.inv(design.T @ design)), squares / (len(design) - rank)))
    index = pd.MultiIndex.from_product([OUTCOMES, REGRESSORS], names=["outcome", "regressor"])
    return pd.DataFrame({"slope": slopes[:-1].T.ravel(), "standard_error": errors[:-1].T.ravel()}, index).reset_index()

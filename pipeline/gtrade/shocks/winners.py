"""Who wins and who loses among home's firms."""

import numpy as np
import pandas as pd

from gtrade.shocks.exposure import direct_exposure
from gtrade.shocks.response import Response

SIZES = {"Smallest 50%": 0.5, "Next 40%": 0.9, "Next 9%": 0.99, "Largest 1%": 1.0}
STATUSES = ["No trade", "Imports only", "Exports only", "Imports and exports"]
GROUPINGS = ("size", "trade_status", "sector")
EXPOSURES = ["inputs", "exports", "protection"]
NO_LOSS = -1e-7
"""Percent. A smaller fall is the solver's error."""


def firm_exposures(response: Response) -> pd.DataFrame:
    """Each of home's firms, with its growth beside its direct exposure.

    Args:
        response: From `counterfactual`, on an economy with firms.

    Returns:
        The columns of `Response.by_firm` and `direct_exposure`, each firm's `size` class by value added in the data,
        its `trade_status`, and whether it `loses` real value added.
    """
    exposure, firms = direct_exposure(response), response.by_firm()
    value_added = response.equilibrium.economy.producers.observed_value_added
    size = pd.Series(value_added[response.firm_ids.index]).rank(pct=True)
    return firms.assign(
        **{name: exposure[name].to_numpy() for name in EXPOSURES},
        size=pd.Categorical.from_codes(np.searchsorted(list(SIZES.values()), size), list(SIZES)),
        trade_status=pd.Categorical.from_codes(exposure["importer"] + 2 * exposure["exporter"], STATUSES),
        loses=firms["growth"] < NO_LOSS,
    )


def winners_and_losers(firms: Response | pd.DataFrame) -> pd.DataFrame:
    """Home's firms by size, by trade status and by sector.

    Args:
        firms: A response, or its `firm_exposures`.

    Returns:
        A row for each `grouping` and `group`: the number of `firms`, their `weight` as a share of GDP, the percentage
        of them that are `losers`, and the `mean_growth` of their real value added in percent. `growth` and the
        exposures `inputs`, `exports` and `protection` are means weighted by value added.
    """
    firms = firm_exposures(firms) if isinstance(firms, Response) else firms
    firms, weighted = firms[firms["weight"] > 0], ["growth", *EXPOSURES]
    amounts = firms[weighted].mul(firms["weight"], axis=0)
    amounts = amounts.assign(firms=1, weight=firms["weight"], losers=100 * firms["loses"], mean_growth=firms["growth"])
    groups = {name: amounts.groupby(firms[name], observed=True).sum().rename(index=str) for name in GROUPINGS}
    sums = pd.concat(groups, names=["grouping", "group"])
    means = [sums[["losers", "mean_growth"]].div(sums["firms"], axis=0), sums[weighted].div(sums["weight"], axis=0)]
    return pd.concat([sums[["firms", "weight"]], *means], axis=1).reset_index()

"""Totals such as World and EU27, where a table lists them beside their parts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade import checks
from gtrade.numerics.arrays import ratio
from gtrade.world.countries import country_code
from gtrade.world.country_groups import is_whole, members
from gtrade.world.table import World

TOLERANCE = 0.01
"""How far a total may be from the sum of its parts."""


def without_totals(world: World, file: str) -> World:
    """The table, less any region whose sales or purchases are the sum of other regions'."""
    unnamed = np.array([country_code(country) is None for country in world.countries])
    if not unnamed.any():
        return world
    trade, totals = world.sales.sum(axis=1), np.zeros(len(unnamed), dtype=bool)
    groups = np.array([members(country) is not None for country in world.countries]) & unnamed
    for place in np.flatnonzero(unnamed):
        name, others = world.countries[place], ~groups & (np.arange(len(groups)) != place)
        parts = others if is_whole(name) or not groups[place] else np.isin(world.countries, [*(members(name) or ())])
        sizes = max(float(ratio(side[place, others].sum(), side[parts][:, others].sum())) for side in (trade, trade.T))
        if abs(sizes - 1) <= TOLERANCE and (groups[place] or parts.sum() > 2):
            totals[place] = True
            checks.warn("world-totals", f"In {file}, {name} is the sum of other regions, and was left out", "Remove it")
        elif groups[place] and sizes > 1:
            totals[place] = True
            cause = f"In {file}, {name} is listed beside some of its parts, which would count twice"
            checks.stop("world-totals", cause, "Take the parts out of it and call it ROW, or remove it")
    kept = np.flatnonzero(~totals)
    return replace(
        world,
        countries=tuple(world.countries[place] for place in kept),
        intermediate=world.intermediate.take(kept, axis=0).take(kept, axis=2) if totals.any() else world.intermediate,
        final=world.final.take(kept, axis=0).take(kept, axis=2),
    )


def rows_without_totals(records: pd.DataFrame, columns: Sequence[str], file: str) -> pd.DataFrame:
    """The records, less those where one of these `columns` names a total whose parts are listed too."""
    labels = set(records[list(columns)].to_numpy().ravel())
    totals = sorted(label for label in labels if not country_code(label) and labels & (members(label) or set()))
    if totals:
        checks.warn(
            "country-totals", f"In {file}, totals beside their parts were left out: {', '.join(totals)}", "Remove them"
        )
    return records[~records[list(columns)].isin(totals).any(axis=1)]

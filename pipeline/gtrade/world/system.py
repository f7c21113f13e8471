"""A table as pymrio holds it: frames Z or A, Y and x, by region and sector. EXIOBASE's files are such frames."""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.shipped import shipped
from gtrade.storage.source import Source
from gtrade.world.assemble import OUTPUT, from_matrix
from gtrade.world.table import FINAL, World
from gtrade.world.tidy import find_sectors

NAME = "pymrio"
PARTS = ("Z", "A", "Y", "x")
_REST_CODES = ("WA", "WE", "WF", "WL", "WM")


def from_system(
    name: str,
    sector_list: Source | None,
    Y: pd.DataFrame,
    Z: pd.DataFrame | None = None,
    A: pd.DataFrame | None = None,
    x: pd.DataFrame | None = None,
) -> World:
    """The table, from flows `Z` or else coefficients `A`. Output `x` is worked out if it is needed and not given."""
    inputs = A if Z is None else Z
    if not all(
        isinstance(part, pd.DataFrame) and part.index.nlevels == part.columns.nlevels == 2 for part in (inputs, Y)
    ):
        raise InputError(
            f"{name} needs the frames Z (or A) and Y, with region and sector as the levels of their labels."
        )
    assert inputs is not None
    producers = inputs.index
    sides = {"its columns": inputs.columns, "the rows of Y": Y.index}
    if x is not None:
        sides["the rows of x"] = x.index
    for side, labels in sides.items():
        if not producers.is_unique or len(labels) != len(producers) or set(labels) != set(producers):
            cause = f"its rows and {side} do not list the same producers, once each"
            raise InputError(Problem(name, cause, "Use the whole table"))
    # EXIOBASE ends each region's final uses with its total exports.
    final = Y.loc[producers, [not str(use).lower().startswith("export") for _, use in Y.columns]]
    flows = inputs.reindex(columns=producers).to_numpy(float)
    output = np.zeros(len(producers)) if x is None else x.loc[producers].to_numpy(float).ravel()
    if Z is None:
        flows = flows * (np.linalg.solve(np.eye(len(flows)) - flows, final.sum(axis=1)) if x is None else output)

    sectors, codes = find_sectors(name, {str(sector) for _, sector in producers}, sector_list)
    if unknown := sorted({str(sector) for _, sector in producers} - set(codes)):
        raise InputError(Problem(name, f"the sector list lacks {', '.join(unknown[:5])}", "Add them there"))
    rests = _rests()
    names = {
        region: rests[region] if region in _REST_CODES else str(region) for region, _ in (*producers, *final.columns)
    }
    rows = [(names[region], codes[str(sector)]) for region, sector in producers]
    columns = [*rows, *((names[region], FINAL) for region, _ in final.columns), ("", OUTPUT)]
    world = from_matrix(name, rows, columns, np.column_stack([flows, final, output]), sectors)
    members = {
        country: rest for country, rest in rests.items() if rest in world.countries and country not in world.countries
    }
    return replace(world, members=members)


def _rests() -> dict[str, str]:
    """Which of EXIOBASE's five rests of the world each of their codes and countries is in. Its WF is not Wallis."""
    with shipped("gtrade/world/data/countries/exiobase_rests.csv").open(encoding="utf-8") as file:
        return {code: row["region"] for row in csv.DictReader(file) for code in row["codes"].split()}

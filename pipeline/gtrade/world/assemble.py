"""Build a `World` from labelled flows, whatever layout they came in."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Floats, Ints
from gtrade.storage import limits
from gtrade.world.countries import REST_OF_WORLD, standard_label
from gtrade.world.sectors import Sector
from gtrade.world.table import FINAL, World

Label = tuple[str, str]
"""A country, and a sector's code or `FINAL`."""


def from_matrix(
    file: str, rows: Sequence[Label], columns: Sequence[Label], values: Floats, sectors: Sequence[Sector]
) -> World:
    """A wide table. Its buyers must be its sellers, and every country must have final uses."""
    buyers = [label for label in columns if label[1] != FINAL]
    with_final = {standard_label(country) for country, use in columns if use == FINAL}
    if len(set(rows)) < len(rows) or len(set(buyers)) < len(buyers):
        raise InputError(Problem(file, "a country's sector appears twice", "Keep one table, for one year"))
    if set(rows) != set(buyers) or with_final != {standard_label(country) for country, _ in rows}:
        cause = f"it is incomplete: {len(rows)} sectors sell, {len(buyers)} buy, {len(with_final)} countries consume"
        raise InputError(Problem(file, cause, "Use the whole table as it was published"))
    down, across = np.nonzero(np.nan_to_num(values))
    labels = [
        pd.Categorical([label[part] for label in side]).take(at)
        for side, at in ((rows, down), (columns, across))
        for part in (0, 1)
    ]
    return from_records(file, labels, values[down, across], sectors)


def from_records(file: str, labels: Sequence[pd.Categorical], values: Floats, sectors: Sequence[Sector]) -> World:
    """A long table, with labels for origin, sector, destination and use. Flows with the same labels add up.

    Sectors keep the order of their list. Countries are sorted, with the rest of the world last.
    """
    origin, sector, destination, use = labels
    countries = in_order(standard_label(label) for side in (origin, destination) for label in side.categories)
    present = tuple(known for known in sectors if known.code in {*sector.categories, *use.categories})
    if len(countries) * len(present) > limits.COUNTRY_SECTORS:
        cause = f"{len(countries)} countries by {len(present)} sectors is past the limit of {limits.COUNTRY_SECTORS:,}"
        raise InputError(Problem(file, cause, "Merge some countries or sectors first"))
    if len(countries) < 2 or not present:
        raise InputError(Problem(file, "it holds no flows between countries", "Give a table of two countries or more"))
    uses = {known.code: place for place, known in enumerate(present)} | {FINAL: len(present)}
    places = {
        label: countries.index(standard_label(label)) for side in (origin, destination) for label in side.categories
    }
    cells = [_places(origin, places), _places(sector, uses), _places(destination, places), _places(use, uses)]
    return World.from_cells(countries, present, cells, np.nan_to_num(values))


def in_order(countries: Iterable[str]) -> tuple[str, ...]:
    """Each country once, sorted, with the rest of the world last."""
    return tuple(sorted(set(countries), key=lambda country: (country == REST_OF_WORLD, country)))


def relabel(labels: pd.Series, names: Mapping[str, str]) -> pd.Categorical:
    """Categorical labels under other names, which may merge some. One without a name becomes missing."""
    renamed = pd.Categorical([names.get(label) for label in labels.cat.categories])
    return renamed.take(labels.cat.codes.to_numpy(), allow_fill=True)


def _places(labels: pd.Categorical, places: Mapping[str, int]) -> Ints:
    return np.array([places[label] for label in labels.categories], dtype=np.int32)[labels.codes]

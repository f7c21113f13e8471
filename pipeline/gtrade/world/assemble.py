"""Build a `World` from labelled flows, whatever layout they came in, and hold it to its published totals."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Floats, Ints
from gtrade.plausibility.world import check_costs, check_published, check_repeats
from gtrade.storage import limits
from gtrade.storage.grid import Grid
from gtrade.world.countries import REST_OF_WORLD, SPLIT_COUNTRIES, standard_label
from gtrade.world.sectors import Sector
from gtrade.world.table import FINAL, World

Label = tuple[str, str]
"""A country, and a sector's code or `FINAL`."""
OUTPUT, OTHER = "(output)", "(other)"
"""In place of a code, these mark a row or column that is no flow: published output, and what else adds up to it, such
as value added, taxes or a discrepancy. Their country is ignored."""
_MARGINS = (OUTPUT, OTHER)


def from_grid(grid: Grid, rows: Mapping[int, Label], columns: Mapping[int, Label], sectors: Sequence[Sector]) -> World:
    """A wide table, given the label at each position that counts."""
    values = grid.numbers(list(rows), list(columns))
    return from_matrix(grid.file, list(rows.values()), list(columns.values()), values, sectors)


def from_matrix(
    file: str, rows: Sequence[Label], columns: Sequence[Label], values: Floats, sectors: Sequence[Sector]
) -> World:
    """A wide table. Its buyers must be its sellers, and every country must have final uses."""
    sellers, buyers = ([label for label in side if label[1] not in (FINAL, *_MARGINS)] for side in (rows, columns))
    with_final = {standard_label(country) for country in {country for country, use in columns if use == FINAL}}
    if len(set(sellers)) < len(sellers) or len(set(buyers)) < len(buyers):
        raise InputError(Problem(file, "a country's sector appears twice", "Keep one table, for one year"))
    producing = set(map(standard_label, {country for country, _ in sellers}))
    if set(sellers) != set(buyers) or with_final != producing or any(code == FINAL for _, code in rows):
        cause = f"it is incomplete: {len(sellers)} sectors sell, {len(buyers)} buy, {len(with_final)} countries consume"
        raise InputError(Problem(file, cause, "Use the whole table as it was published"))
    table = _Cells(file, [*rows, *columns], sectors)
    across = table.places(columns)
    for down, row in zip(table.places(rows), values, strict=True):
        table.cells[down] += np.bincount(across, np.where(np.isnan(row), 0, row), table.cells.shape[1])
    return table.world()


def from_records(file: str, labels: Sequence[pd.Categorical], values: Floats, sectors: Sequence[Sector]) -> World:
    """A long table, with labels for origin, sector, destination and use. Flows with the same labels add up.

    Sectors keep the order of their list. Countries are sorted, with the rest of the world last.
    """
    (down, rows), (across, columns) = _pairs(*labels[:2]), _pairs(*labels[2:])
    table, values = _Cells(file, [*rows, *columns], sectors), np.nan_to_num(values)
    apart = [
        np.array([code == OTHER or name.upper() in SPLIT_COUNTRIES for name, code in side]) for side in (rows, columns)
    ]
    single, final = ~(apart[0][down] | apart[1][across]), np.array([use == FINAL for _, use in columns])[across]
    cells = table.places(rows)[down] * table.cells.shape[1] + table.places(columns)[across]
    check_repeats(file, cells[single], values[single], final[single])
    np.add.at(table.cells.reshape(-1), cells, values)
    return table.world()


def in_order(countries: Iterable[str]) -> tuple[str, ...]:
    """Each country once, sorted, with the rest of the world last."""
    return tuple(sorted(set(countries), key=lambda country: (country.startswith(REST_OF_WORLD), country)))


def relabel(labels: pd.Series, names: Mapping[str, str]) -> pd.Categorical:
    """Categorical labels under other names, which may merge some. One without a name becomes missing."""
    renamed = pd.Categorical([names.get(label) for label in labels.cat.categories])
    return renamed.take(labels.cat.codes.to_numpy(), allow_fill=True)


class _Cells:
    """The table as a matrix. Rows and columns run over `OUTPUT`, `OTHER` and the producers; then come final uses."""

    def __init__(self, file: str, labels: Sequence[Label], sectors: Sequence[Sector]) -> None:
        self.file, codes = file, {code for _, code in labels}
        self.names = {name: standard_label(name) for name in {name for name, code in labels if code not in _MARGINS}}
        self.countries = in_order(self.names.values())
        self.sectors = tuple(sector for sector in sectors if sector.code in codes)
        size = len(self.countries) * len(self.sectors)
        if size > limits.COUNTRY_SECTORS:
            shape = f"{len(self.countries)} countries by {len(self.sectors)} sectors"
            cause = f"{shape} is past the limit of {limits.COUNTRY_SECTORS:,}"
            raise InputError(Problem(file, cause, "Merge some countries or sectors first"))
        if len(self.countries) < 2 or not self.sectors:
            raise InputError(
                Problem(file, "it holds no flows between countries", "Give a table of two countries or more")
            )
        self.cells = np.zeros((2 + size, 2 + size + len(self.countries)))

    def places(self, labels: Sequence[Label]) -> Ints:
        known = [*product(self.countries, [sector.code for sector in self.sectors]), *product(self.countries, [FINAL])]
        places = {label: place for place, label in enumerate(known, start=2)}
        return np.array(
            [_MARGINS.index(code) if code in _MARGINS else places[self.names[name], code] for name, code in labels]
        )

    def world(self) -> World:
        """The flows, once they are checked against the best total that the table gives."""
        cells, shape = self.cells, (len(self.countries), len(self.sectors))
        producers = slice(2, len(cells))
        sales, names = cells[producers, 1:].sum(axis=1), np.repeat(self.countries, shape[1])
        if cells[producers, 0].any():
            check_published(self.file, names, sales, cells[producers, 0])
        elif cells[:2, producers].any():
            costs = cells[0, producers] if cells[0, producers].any() else cells[1:, producers].sum(axis=0)
            check_costs(self.file, names, sales, costs)
        intermediate, final = cells[producers, producers].copy(), cells[producers, len(cells) :].copy()
        return World(self.countries, self.sectors, intermediate.reshape(*shape, *shape), final.reshape(*shape, -1))


def _pairs(countries: pd.Categorical, codes: pd.Categorical) -> tuple[Ints, list[Label]]:
    """Each record's position among the distinct labels, and those."""
    width = len(codes.categories)
    positions, distinct = pd.factorize(countries.codes.astype(np.int64) * width + codes.codes)
    return positions, list(
        zip(countries.categories[distinct // width], codes.categories[distinct % width], strict=True)
    )

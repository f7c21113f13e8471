"""The unknowns of the equilibrium, and their places in the one vector that the solver moves.

To add an unknown, give `Aggregates` a field and `Layout` a row, and have its block return its new value. The
solver finds it by name, and so does the adjoint once the block's derivative defines `new_NAME`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief
from gtrade.shocks.base.economy import Economy, once_for_each


@dataclass(frozen=True, eq=False)
class Aggregates(Brief):
    """The few thousand unknowns that every firm responds to."""

    wage: Floats
    """ln ŵ. (country,)"""
    cost: Floats
    """ln b̂; for home, its index over the firms that sell at home. (country, sector)"""
    output: Floats
    """Sales; for home, only those to its own producers. (country, sector)"""
    profit: Floats
    """The change in what households spend beyond wages: profits, revenue, the deficit and transfers. (country,)"""
    employment: Floats | None = None
    """ln L̂ of each sector, where a factor is specific to it. (country, sector)"""
    earnings: Floats | None = None
    """ln ŵL̂, where wages are sticky. (country,)"""

    @staticmethod
    def unchanged(economy: Economy) -> "Aggregates":
        """The values before any shock."""
        return Aggregates(**{name: unknown.base.copy() for name, unknown in layout(economy).unknowns.items()})

    def packed(self, economy: Economy) -> Floats:
        """One vector, with each unknown in its own unit."""
        places, given = layout(economy), {name: value for name, value in vars(self).items() if value is not None}
        return places.join({name: given.get(name, one.base) / one.unit for name, one in places.unknowns.items()})

    @staticmethod
    def unpacked(economy: Economy, x: Floats) -> "Aggregates":
        places = layout(economy)
        return Aggregates(**{name: part * places.unknowns[name].unit for name, part in places.split(x).items()})


@dataclass(frozen=True, eq=False)
class Unknown:
    base: Floats
    """Its value before any shock."""
    unit: Floats | float = 1.0
    """What a change in it is measured against, so that one tolerance suits all unknowns."""


class Layout:
    """Where each unknown is in the solver's vector."""

    def __init__(self, economy: Economy) -> None:
        output, home = economy.output.copy(), economy.home
        output[home] = economy.table.intermediate[home, :, home].sum(axis=1)
        self.unknowns = {
            "wage": Unknown(np.zeros(len(output))),
            "cost": Unknown(np.zeros(output.shape)),
            "output": Unknown(output, economy.output_unit),
            "profit": Unknown(np.zeros(len(output)), economy.spending),
        }
        if economy.parameters.specific_share:
            self.unknowns["employment"] = Unknown(np.zeros(output.shape))
        if economy.parameters.sticky_wages:
            self.unknowns["earnings"] = Unknown(np.zeros(len(output)))
        self.slices: dict[str, slice] = {}
        self.size = 0
        for name, unknown in self.unknowns.items():
            self.slices[name] = slice(self.size, self.size + unknown.base.size)
            self.size += unknown.base.size

    def split(self, x: Floats) -> dict[str, Floats]:
        """Views of a vector, each in its unknown's shape."""
        return {name: x[place].reshape(self.unknowns[name].base.shape) for name, place in self.slices.items()}

    def join(self, parts: Mapping[str, Floats]) -> Floats:
        """The inverse of `split`."""
        return np.concatenate([parts[name].ravel() for name in self.unknowns])

    def split_rows(self, columns: Floats) -> dict[str, Floats]:
        """Each unknown's rows of a matrix (unknown, direction), as the linearised model takes them."""
        return {name: columns[place] for name, place in self.slices.items()}

    def join_rows(self, parts: Mapping[str, Floats | float], directions: int = 1) -> Floats:
        """The inverse of `split_rows`. A part may be the number 0."""
        columns = np.empty((self.size, directions))
        for name, place in self.slices.items():
            columns[place] = parts[name]
        return columns


@once_for_each
def layout(economy: Economy) -> Layout:
    return Layout(economy)

"""Bilateral trade with national input-output accounts, which is how Caliendo and Parro (2015) hold their data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, Ints, ratio


@dataclass(frozen=True, eq=False, repr=False)
class NationalAccounts:
    """What a world table is made from when no one has recorded which sector buys from which origin."""

    sales: Floats
    """What producers receive, at home too. (origin, sector, destination)"""
    purchases: Floats
    """Inputs from all origins together, duty included. (sector sold, country, buying sector)"""

    @property
    def output(self) -> Floats:
        """(country, sector)"""
        return self.sales.sum(axis=2)

    @property
    def value_added(self) -> Floats:
        """(country, sector)"""
        return self.output - self.purchases.sum(axis=0)

    @property
    def labor_share(self) -> Floats:
        """Value added over output, or 1 where nothing is made. (country, sector)"""
        return ratio(self.value_added, self.output, empty=1)

    def split(self, duty: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """A world table's `intermediate` and `final`, at producers' prices.

        `duty` is what buyers pay for each unit that producers receive. (origin, sector, destination)
        All buyers in a market have the same shares of origins. Final spending is what inputs leave, or else 0, so a
        sector's flows can sum to more than its `sales`.
        """
        spending = (duty * self.sales).sum(axis=0)
        received = ratio(self.sales, spending)
        return received[..., None] * self.purchases, received * np.maximum(spending - self.purchases.sum(axis=2), 0)

    def take(self, sectors: Ints) -> "NationalAccounts":
        """The accounts of the sectors at these positions."""
        return NationalAccounts(self.sales[:, sectors], self.purchases[sectors][:, :, sectors])

    def merged(self, countries: Floats, sectors: Floats) -> "NationalAccounts":
        """The accounts of groups, given the matrices (group, part) that sum countries and sectors."""
        return NationalAccounts(
            np.einsum("am,bi,cn,min->abc", countries, sectors, countries, self.sales, optimize=True, order="C"),
            np.einsum("ai,bn,cj,inj->abc", sectors, countries, sectors, self.purchases, optimize=True, order="C"),
        )

    def frames(self, countries: Sequence[str], sectors: Sequence[str]) -> dict[str, pd.DataFrame]:
        """The tables of an artefact."""

        def tidy(values: Floats, **axes: Sequence[str]) -> pd.DataFrame:
            cells = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
            return cells.to_frame(index=False).astype("category").assign(value=values.ravel())

        return {
            "national_sales": tidy(self.sales, origin=countries, sector=sectors, destination=countries),
            "national_purchases": tidy(self.purchases, input=sectors, country=countries, sector=sectors),
        }

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame], countries: int, sectors: int) -> "NationalAccounts":
        """The inverse of `frames`, given the numbers of countries and sectors."""
        sales, purchases = (read(f"national_{name}")["value"].to_numpy(copy=True) for name in ("sales", "purchases"))
        return NationalAccounts(sales.reshape(countries, sectors, -1), purchases.reshape(sectors, countries, -1))

"""A world input-output table.

Axes run from seller to buyer everywhere: origin, sector sold, destination, buying sector.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError, suggest
from gtrade.numerics.arrays import Bools, Floats, Ints, sum_by
from gtrade.numerics.categories import places
from gtrade.world.countries import country_code
from gtrade.world.sectors import Sector, sectors_frame, sectors_from

FINAL = "final"


@dataclass(frozen=True, eq=False)
class World:
    """Flows between all countries and sectors, in one money unit."""

    countries: tuple[str, ...]
    sectors: tuple[Sector, ...]
    intermediate: Floats
    """(origin, sector sold, destination, buying sector)"""
    final: Floats
    """All final uses, inventories included. (origin, sector sold, destination)"""
    year: int | None = None
    members: Mapping[str, str] = field(default_factory=dict)
    """The region that each country was merged into, if it was."""

    @property
    def sector_codes(self) -> list[str]:
        return [sector.code for sector in self.sectors]

    @property
    def tradable(self) -> Bools:
        return np.array([sector.tradable for sector in self.sectors])

    @property
    def sales(self) -> Floats:
        """Sales for all uses. (origin, sector, destination)"""
        return self.intermediate.sum(axis=3) + self.final

    def find_country(self, name: str) -> int | None:
        """The position of a country or of its region, given as the table's own label or as any ISO code."""
        known = {country.upper(): place for place, country in enumerate(self.countries)}
        known |= {member: known[region.upper()] for member, region in self.members.items()}
        label = name.strip().upper()
        return known[label] if label in known else known.get(country_code(name) or "")

    def country_index(self, name: str) -> int:
        """The same, where the country must be in the table."""
        if (place := self.find_country(name)) is None:
            raise InputError(f"The world table has no country {name!r}. {suggest(name, self.countries)}")
        return place

    def flows(self) -> pd.DataFrame:
        """The tidy layout: origin, sector, destination, use (a buying sector, or 'final') and value."""
        uses = np.concatenate([self.intermediate, self.final[..., None]], axis=3)
        cells = np.nonzero(uses)
        codes = self.sector_codes
        labels = {"origin": self.countries, "sector": codes, "destination": self.countries, "use": [*codes, FINAL]}
        columns = {
            name: pd.Categorical.from_codes(index, list(categories))
            for (name, categories), index in zip(labels.items(), cells, strict=True)
        }
        return pd.DataFrame({**columns, "value": uses[cells]})

    def frames(self) -> dict[str, pd.DataFrame]:
        """The tables of an artefact."""
        members = [" ".join(member for member, to in self.members.items() if to == name) for name in self.countries]
        countries = pd.DataFrame({"country": self.countries, "members": members, "year": self.year or 0})
        return {"flows": self.flows(), "countries": countries, "sectors": sectors_frame(self.sectors)}

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame]) -> "World":
        """The inverse of `frames`, given a function that reads a table by name."""
        listed, sectors, flows = read("countries"), sectors_from(read("sectors")), read("flows")
        countries, codes = tuple(listed["country"]), [sector.code for sector in sectors]
        labels = {"origin": countries, "sector": codes, "destination": countries, "use": [*codes, FINAL]}
        cells = [places(flows[name], known) for name, known in labels.items()]
        members = {member: row.country for row in listed.itertuples() for member in row.members.split()}
        world = World.from_cells(countries, sectors, cells, flows["value"].to_numpy())
        return replace(world, year=int(listed["year"].iloc[0]) or None, members=members)

    @staticmethod
    def from_cells(
        countries: tuple[str, ...], sectors: tuple[Sector, ...], cells: list[Ints], values: Floats
    ) -> "World":
        """Add up values at positions (origin, sector, destination, use). The use after the last sector is final."""
        shape = (len(countries), len(sectors), len(countries), len(sectors) + 1)
        uses = sum_by(np.ravel_multi_index(cells, shape), values, int(np.prod(shape))).reshape(shape)
        return World(countries, sectors, uses[..., :-1].copy(), uses[..., -1].copy())

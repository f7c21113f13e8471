"""A clean panel of firms' sales by destination."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.settings.volatility import Subset

ONE_DESTINATION = "The panel has one destination. Give it a column `destination` or `exports`."
NO_HOME = "No destination is known to be the home market. Name it in volatility.sample.home_market."
NO_MANUFACTURING = "No sector is known to be manufacturing. List them in volatility.sample.manufacturing."


@dataclass(frozen=True, eq=False)
class Panel:
    """Positive sales, one row for each firm, destination and period, sorted in that order.

    A unit is a firm in one destination, so a unit's rows are adjacent.
    """

    firm: Ints
    """Position in `firm_ids`. (rows,)"""
    destination: Ints
    """Position in `destinations`. (rows,)"""
    period: Ints
    """Position in `years`. (rows,)"""
    sales: Floats
    """(rows,)"""
    firm_ids: pd.Index
    firm_sector: Ints
    """Position in `sectors`. (firms,)"""
    sectors: tuple[str, ...]
    manufacturing: Bools
    """(sectors,)"""
    destinations: tuple[str, ...]
    home: Bools
    """Whether it is the home market. (destinations,)"""
    years: Ints
    """The first year of each period, rising. Some may be missing. (periods,)"""
    span: int = 1
    """Years in a period."""

    def __len__(self) -> int:
        return len(self.sales)

    def __repr__(self) -> str:
        firms, years = f"{len(self.firm_ids):,} firms", f"{self.years[0]} to {self.years[-1]}"
        return f"Panel({len(self):,} rows, {firms}, {len(self.destinations)} destinations, {years})"

    def rows_in(self, subset: Subset) -> Bools:
        """Which rows belong to a subset. (rows,)"""
        if subset == "all":
            return np.ones(len(self), dtype=bool)
        if subset == "manufacturing":
            if not self.manufacturing.any():
                raise InputError(NO_MANUFACTURING)
            return self.manufacturing[self.firm_sector][self.firm]
        markets = self.home == (subset == "domestic")
        if not (self.home.any() and markets.any()):
            raise InputError(ONE_DESTINATION if len(self.destinations) == 1 else NO_HOME)
        return np.asarray(markets[self.destination])

    def in_periods(self, span: int) -> "Panel":
        """Yearly sales added up over periods of `span` years from the first. A period that lacks a year is dropped."""
        if span == self.span:
            return self
        block = (self.years - self.years[0]) // span
        complete = np.bincount(block) == span
        kept = complete[block][self.period]
        period = (np.cumsum(complete, dtype=self.period.dtype) - 1)[block][self.period[kept]]
        firm, destination = self.firm[kept], self.destination[kept]
        first = np.flatnonzero(starts_run(firm, destination, period))
        return replace(
            self,
            firm=firm[first],
            destination=destination[first],
            period=period[first],
            sales=np.add.reduceat(self.sales[kept], first),
            years=self.years[0] + span * np.flatnonzero(complete),
            span=span,
        )

    def frames(self) -> dict[str, pd.DataFrame]:
        """The tables of an artefact. Those of rows and firms hold positions in the others."""
        rows = {"firm": self.firm, "destination": self.destination, "period": self.period, "sales": self.sales}
        return {
            "rows": pd.DataFrame(rows, copy=False),
            "firms": pd.DataFrame({"firm_id": self.firm_ids, "sector": self.firm_sector}),
            "sectors": pd.DataFrame({"sector": self.sectors, "manufacturing": self.manufacturing}),
            "destinations": pd.DataFrame({"destination": self.destinations, "home": self.home}),
            "years": pd.DataFrame({"year": self.years, "span": self.span}),
        }

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame]) -> "Panel":
        """The inverse of `frames`, given a function that reads a table by name."""
        firms, sectors, destinations, years = map(read, ("firms", "sectors", "destinations", "years"))
        return Panel(
            **{name: column.to_numpy() for name, column in read("rows").items()},
            firm_ids=pd.Index(firms["firm_id"]),
            firm_sector=firms["sector"].to_numpy(),
            sectors=tuple(sectors["sector"]),
            manufacturing=sectors["manufacturing"].to_numpy(),
            destinations=tuple(destinations["destination"]),
            home=destinations["home"].to_numpy(),
            years=years["year"].to_numpy(),
            span=int(years["span"].iloc[0]),
        )


def starts_run(*keys: Ints) -> Bools:
    """Which rows differ from the one before in any key. The first does."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts

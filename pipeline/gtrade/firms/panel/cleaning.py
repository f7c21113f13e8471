"""Clean a panel of sales: one positive row for each firm, destination and year, and one sector for each firm."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.firms.panel import codes
from gtrade.firms.panel.records import Panel, starts_run
from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.numerics.sorting import counting_order, renumber
from gtrade.settings.volatility import Sample
from gtrade.storage.ledger import Ledger


@dataclass(frozen=True, eq=False)
class _Rows:
    """The columns while they are cleaned. Codes are positions, and -1 is blank."""

    firm: Ints
    destination: Ints
    year: Ints
    sector: Ints
    sales: Floats
    exports: Floats | None

    def take(self, which: Ints | Bools) -> "_Rows":
        columns = [getattr(self, field.name) for field in fields(self)]
        return _Rows(*(column if column is None else column[which] for column in columns))  # type: ignore[arg-type]

    def without(self, reasons: Mapping[str, Bools], ledger: Ledger) -> "_Rows":
        """Drop rows, each under the first reason that applies to it."""
        dropped = np.zeros(len(self.sales), dtype=bool)
        for reason, where in reasons.items():
            if where.any():
                ledger.drop(reason, self.sales[where & ~dropped])
                dropped |= where
        if dropped.all():
            causes = "; ".join(reason for reason, where in reasons.items() if where.any()) or "it has no rows"
            raise InputError(f"No row of the panel is left ({causes}). Check its columns and volatility.sample.")
        return self.take(~dropped) if dropped.any() else self


def clean_panel(
    records: pd.DataFrame, sample: Sample, home: str, groups: Mapping[str, str], ledger: Ledger
) -> tuple[Panel, Floats | None]:
    """The panel, and each row's exports if the records are firms' totals and have them."""
    firm_ids = records["firm_id"].astype("category").array
    sector, sectors = codes.coded(records["sector"], lambda own: codes.sector_names(own, sample.sector_digits, groups))
    destination, destinations = _destinations(records)
    exports = records["exports"].to_numpy(float) if "exports" in records and "destination" not in records else None
    year, sales = records["year"].to_numpy(np.int16), records["sales"].to_numpy(float)
    rows = _Rows(firm_ids.codes.astype(np.int32, copy=False), destination, year, sector, sales, exports)
    del sector, destination

    unusable = {
        "another year": (year < (sample.first_year or 0)) | (year > (sample.last_year or 9999)),
        "sales blank, zero or negative": ~(sales > 0),
        "no identifier": rows.firm < 0,
        "no destination": rows.destination < 0,
    }
    rows = rows.without(unusable, ledger)
    rows = rows.take(counting_order(rows.firm, _market_and_year(rows)))
    rows = _without_copies(rows, ledger)
    firm_sector = _main_sectors(rows, len(firm_ids.categories))
    main = firm_sector[rows.firm]
    ledger.note("moved to the firm's main sector", np.count_nonzero(rows.sector != main))
    rows = _summed(replace(rows, sector=main), ledger)
    rows = rows.without({"firm never has a sector": rows.sector < 0}, ledger)
    if sample.sectors or sample.drop_sectors:
        rows = rows.without({"sector left out": ~_wanted(sectors, sample)[rows.sector]}, ledger)

    (firms, firm), (markets, destination), (years, period) = map(renumber, (rows.firm, rows.destination, rows.year))
    industries, firm_sector = renumber(firm_sector[firms])
    sectors, destinations = tuple(sectors[i] for i in industries), tuple(destinations[i] for i in markets)
    panel = Panel(
        firm=firm,
        destination=destination,
        period=period,
        sales=rows.sales,
        firm_ids=firm_ids.categories[firms],
        firm_sector=firm_sector.astype(np.int32),
        sectors=sectors,
        manufacturing=codes.manufacturing_sectors(sectors, sample),
        destinations=destinations,
        home=codes.home_markets(destinations, sample.home_market, home),
        years=years,
    )
    return panel, rows.exports


def _destinations(records: pd.DataFrame) -> tuple[Ints, tuple[str, ...]]:
    if "destination" not in records:
        return np.zeros(len(records), dtype=np.int16), (codes.EVERYWHERE,)
    return codes.coded(records["destination"], lambda labels: list(map(codes.destination_name, labels)))


def _market_and_year(rows: _Rows) -> Ints:
    """One small key for both, which saves the sort a pass."""
    since_first = rows.year - rows.year.min()
    return np.asarray(rows.destination * np.int32(since_first.max() + 1) + since_first)


def _without_copies(rows: _Rows, ledger: Ledger) -> _Rows:
    repeats = ~starts_run(rows.firm, rows.destination, rows.year)
    if not repeats.any():
        return rows
    suspects = repeats | np.roll(repeats, -1)
    copies = np.zeros_like(suspects)
    copies[suspects] = pd.DataFrame(vars(rows.take(suspects))).duplicated()
    return rows.without({"exact copy of another row": copies}, ledger)


def _main_sectors(rows: _Rows, firms: int) -> Ints:
    """The sector in which each firm sold most over all years; of two alike, the first by code. (firms,)"""
    main = np.full(firms, -1, dtype=rows.sector.dtype)
    new_firm = starts_run(rows.firm)
    main[rows.firm[new_firm]] = rows.sector[new_firm]
    changes = np.zeros(firms, dtype=bool)
    changes[rows.firm[starts_run(rows.sector) & ~new_firm]] = True
    if changes.any():
        mixed = pd.DataFrame(vars(rows.take(changes[rows.firm] & (rows.sector >= 0))))
        sold = mixed.groupby(["firm", "sector"], as_index=False)["sales"].sum()
        largest = sold.loc[sold.groupby("firm")["sales"].idxmax()]
        main[largest["firm"]] = largest["sector"]
    return main


def _summed(rows: _Rows, ledger: Ledger) -> _Rows:
    starts = starts_run(rows.firm, rows.destination, rows.year)
    if starts.all():
        return rows
    ledger.merge("same firm, destination and year as another row", np.count_nonzero(~starts))
    first, exports = np.flatnonzero(starts), rows.exports
    if exports is not None:
        blank = np.logical_and.reduceat(np.isnan(exports), first)
        exports = np.where(blank, np.nan, np.add.reduceat(np.nan_to_num(exports), first))
    return replace(rows.take(first), sales=np.add.reduceat(rows.sales, first), exports=exports)


def _wanted(sectors: tuple[str, ...], sample: Sample) -> Bools:
    kept = codes.matching_sectors(sectors, sample.sectors or ["*"], "sectors")
    return kept & ~codes.matching_sectors(sectors, sample.drop_sectors, "drop_sectors")

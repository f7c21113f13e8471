"""Split firms' total sales by destination, with their declared exports and any customs records."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.firms.panel import codes
from gtrade.firms.panel.records import Panel, starts_run
from gtrade.numerics.arrays import Floats, Ints, sum_by
from gtrade.numerics.sorting import counting_order, renumber
from gtrade.settings.volatility import Sample
from gtrade.storage.identifiers import positions
from gtrade.storage.ledger import Ledger


def split_home_and_abroad(totals: Panel, exports: Floats, ledger: Ledger) -> Panel:
    """Two destinations: exports, and the rest of sales. Blank exports are none."""
    exports = _within_sales(np.nan_to_num(exports), totals.sales, ledger)
    row = np.flatnonzero(exports)
    return _by_destination(
        totals, totals.sales - exports, row, np.zeros_like(row), exports[row], (codes.ABROAD,), ledger
    )


def merge_customs(
    totals: Panel, exports: Floats | None, customs: pd.DataFrame, sample: Sample, home: str, ledger: Ledger
) -> tuple[Panel, pd.DataFrame]:
    """Appendix D: declared exports are spread over destinations in the customs' proportions.

    Domestic sales are total sales less declared exports, even where customs record none. Where no exports are
    declared, not even zero, the customs' total stands in. Also returns the customs' ledger.
    """
    value = customs["value"].to_numpy(float)
    account = Ledger("customs", value)
    destination, names = codes.coded(customs["destination"], lambda labels: list(map(codes.destination_name, labels)))
    row = _rows_of(totals, customs)
    exports = np.full(len(totals), np.nan) if exports is None else exports
    kept = np.ones(len(customs), dtype=bool)
    for reason, where in {
        "value blank, zero or negative": ~(value > 0),
        "no destination": destination < 0,
        "destination is home": np.append(codes.home_markets(names, sample.home_market, home), False)[destination],
        "firm has no sales in that year": row < 0,
        "firm declares no exports": exports[row] <= 0,
    }.items():
        account.drop(reason, value[where & kept])
        kept &= ~where
    if not kept.any():
        raise InputError(
            "No customs record has a value, a foreign destination and an exporter in the panel. "
            "Check that both tables use the same firm_id and years."
        )
    row, destination, value = row[kept], destination[kept], value[kept]

    recorded = sum_by(row, value, len(totals))
    exports = _within_sales(np.where(np.isnan(exports), recorded, exports), totals.sales, ledger)
    ledger.note(
        "exports differ from the customs' total", np.count_nonzero(~np.isclose(recorded, exports)[recorded > 0])
    )
    unplaced = np.where(recorded > 0, 0, exports)
    ledger.clip("exports that customs do not record", totals.sales, totals.sales - unplaced)
    spread = exports[row] * value / recorded[row]
    return _by_destination(totals, totals.sales - exports, row, destination, spread, names, ledger), account.close(
        value
    )


def _rows_of(totals: Panel, customs: pd.DataFrame) -> Ints:
    """The row of each customs record's firm and year, or -1."""
    firm = positions(customs["firm_id"], totals.firm_ids).astype(np.int64)
    period = pd.Index(totals.years).get_indexer(customs["year"])
    known, wanted = totals.firm.astype(np.int64) * len(totals.years) + totals.period, firm * len(totals.years) + period
    row = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where((firm >= 0) & (period >= 0) & (known[row] == wanted), row, -1)


def _within_sales(exports: Floats, sales: Floats, ledger: Ledger) -> Floats:
    ledger.note("negative exports set to zero", np.count_nonzero(exports < 0))
    ledger.note("exports above sales cut to sales", np.count_nonzero(exports > sales))
    return np.clip(exports, 0, sales)


def _by_destination(
    totals: Panel, domestic: Floats, row: Ints, market: Ints, exported: Floats, names: tuple[str, ...], ledger: Ledger
) -> Panel:
    """Put together each row's `domestic` sales and the amounts `exported` from some rows to some markets."""
    sells_at_home, exporter = domestic > 0, np.bincount(row, minlength=len(totals)) > 0
    ledger.drop("no sales with a known destination", domestic[~sells_at_home & ~exporter])
    row = np.concatenate([np.flatnonzero(sells_at_home), row])
    markets, destination = renumber(np.concatenate([np.zeros(sells_at_home.sum(), dtype=np.int32), market + 1]))
    firm, period = totals.firm[row], totals.period[row]
    order = counting_order(firm, destination * np.int32(len(totals.years)) + period)
    firm, destination, period = firm[order], destination[order], period[order]
    first = np.flatnonzero(starts_run(firm, destination, period))
    ledger.split("by destination", int(exporter.sum()), len(first) - int((sells_at_home | exporter).sum()))
    return replace(
        totals,
        firm=firm[first],
        destination=destination[first],
        period=period[first],
        sales=np.add.reduceat(np.concatenate([domestic[sells_at_home], exported])[order], first),
        destinations=tuple((codes.HOME, *names)[index] for index in markets),
        home=markets == 0,
    )

"""Firms that a table of one year's accounts lists more than once."""

from collections.abc import Sequence

import pandas as pd

from gtrade.plausibility.repeats import check_counted_once, check_repeated_firms
from gtrade.storage.ledger import Ledger, gross


def one_row_each(records: pd.DataFrame, amounts: Sequence[str], ledger: Ledger) -> pd.DataFrame:
    """Drop exact copies, then sum each firm's rows in the sector of its largest, by the first two `amounts`."""
    if records["firm_id"].duplicated().any():
        records = _summed(records, amounts, ledger)
    check_counted_once(ledger.table, records, amounts[:2])
    return records


def _summed(records: pd.DataFrame, amounts: Sequence[str], ledger: Ledger) -> pd.DataFrame:
    records = ledger.without(records, records.duplicated(["firm_id", "sector", *amounts]), "exact copy of another row")
    sales = records[amounts[0]].to_numpy()
    check_repeated_firms(ledger.table, records[["firm_id"]], sales, gross(sales))
    largest = records.sort_values(list(amounts[:2]), ascending=False).drop_duplicates("firm_id").index
    ledger.merge("same firm as another row", len(records) - len(largest), records[amounts[0]].drop(largest))
    totals = records.groupby("firm_id", observed=True)[list(amounts)].transform("sum", min_count=1)
    return records.assign(**totals).loc[largest.sort_values()]

"""Firms that a table of one year's accounts lists more than once."""

from collections.abc import Sequence

import pandas as pd

from gtrade.storage.ledger import Ledger


def one_row_each(records: pd.DataFrame, amounts: Sequence[str], ledger: Ledger) -> pd.DataFrame:
    """Drop exact copies, then sum each firm's rows in the sector of its largest, by the first two `amounts`."""
    if not records["firm_id"].duplicated().any():
        return records
    records = ledger.without(records, records.duplicated(["firm_id", "sector", *amounts]), "exact copy of another row")
    ledger.merge("same firm as another row", records["firm_id"].duplicated().sum())
    totals = records.groupby("firm_id", observed=True)[list(amounts)].transform("sum", min_count=1)
    largest = records.sort_values(list(amounts[:2]), ascending=False).drop_duplicates("firm_id").index
    return records.assign(**totals).loc[largest.sort_values()]

"""Show the ledger of an ingestion."""

import pandas as pd

from gtrade.report.tables import Table


def ledger_table(ledger: pd.DataFrame, title: str = "What ingestion did to the data") -> Table:
    """Each line's rows, and its value as a share of what was read. A line may be one firm, so no amount is shown."""
    value = ledger.get("value_affected", ledger["value"])
    read = ledger["table"].map(value[ledger["action"] == "read"].groupby(ledger["table"]).sum())
    shown = {
        "Table": ledger["table"].mask(ledger["action"] != "read", ""),
        "Action": ledger["action"],
        "Reason": ledger["reason"],
        "Rows": ledger["rows_affected"],
        "Value, %": (100 * value / read).where(read != 0),
    }
    notes = "Rows read are merged, dropped or kept; clipped and noted rows stay. Amounts are in ledger.parquet."
    return Table(title, pd.DataFrame(shown), notes, digits=1)

"""The sums that the network's results rest on, for `gtrade export`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gtrade.firms.network.construction import ProductionNetwork
from gtrade.firms.network.coverage import coverage_accounts
from gtrade.network.economy import Economy
from gtrade.network.hats import Shock
from gtrade.report.cells import COUNT, Cells, Sum

SAMPLE = "ingest_network/firms"
WHOLE_SAMPLE = [Sum(COUNT, SAMPLE), *(Sum(name, SAMPLE, name) for name in ("sales", "imports", "exports"))]
"""Results of the model are functions of the sample's total trade, at times as plain as a ratio."""
MOST_SHOCKS = 20
"""A shock with more different sizes than this is taken to single firms out."""


def accounts(firms: pd.DataFrame) -> pd.DataFrame:
    """Each firm's part in Tables 11 and 12, under the names of the measures."""
    return firms[["firm_id"]].astype(str).join(coverage_accounts(firms).drop(columns="Count").rename(columns=str.lower))


def populations(network: ProductionNetwork) -> pd.DataFrame:
    """The records behind a year of Table 11."""
    both = {"all firms": network.all_firms, "sample": network.firms}
    return pd.concat(accounts(firms).assign(year=network.year, population=name) for name, firms in both.items())


def account_sum(account: str, records: str, **selection: Any) -> Sum:
    """The sum behind a column of Table 11 or 12."""
    measure = None if account == "Count" else account.lower()
    return Sum(measure or COUNT, records, measure, **selection)


def sector_sums(column: str, measures: Mapping[str, str | None], records: str = "records") -> list[Sum]:
    """One column of a table by sector rests on these measures, each with its column of the records."""
    by, rows = {"row": "broad_sector"}, {"column": column}
    return [Sum(measure, records, amount, by, rows=rows) for measure, amount in measures.items()]


def headline_cells(
    values: Mapping[str, Sequence[str]], firms: pd.DataFrame, economy: Economy, shock: Shock
) -> tuple[dict[str, pd.DataFrame], list[Cells]]:
    """Records to store, and the cells of the tables with these `values`.

    A shock's effect gives away the trade of each group of firms that it treats alike, so it rests on those.
    """
    records, sums = firms[["firm_id"]].copy(), []
    for trade, change in (("imports", shock.import_price), ("exports", shock.export_demand)):
        sizes, group = np.unique(change, return_inverse=True)
        if len(sizes) > MOST_SHOCKS:
            return {}, []
        if len(sizes) > 1:
            records[trade], records[f"shock to {trade}"] = getattr(economy, trade), group
            for among in ({f"shock to {trade}": number} for number in np.flatnonzero(sizes != 1).tolist()):
                sums += [Sum(trade, "shocked", trade, among=among), Sum(COUNT, "shocked", among=among)]
    cells = [Cells(table, columns, sums=[*WHOLE_SAMPLE, *sums]) for table, columns in values.items()]
    return {"shocked": records} if sums else {}, cells

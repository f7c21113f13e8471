"""Whether something is counted twice: a firm, a flow, or a total beside its parts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.checks import Notice, notify, warn
from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.storage.ledger import gross

REPEATED_FIRMS = 0.05
REPEATED_FLOWS = 0.1
SAMPLED_ROWS = 200_000
_TOTAL = r"(grand |sub-? ?|sous-)?(totals?|totaux|totale|sum|summe|all|ensemble|insgesamt|gesamt)(:|[ _].*)?|.* total"


def are_totals(labels: pd.Series) -> Bools:
    """The rows whose identifier or code says that they are a total. `labels` is categorical."""
    named = labels.cat.categories.astype(str).str.fullmatch(_TOTAL, case=False)
    return np.append(named, False)[labels.array.codes]


def check_sums(table: str, records: pd.DataFrame, amounts: Sequence[str]) -> None:
    """A row that is the sum of three or more others in all `amounts`: of the whole table, or of its `sector`."""
    values = records[list(amounts)].fillna(0)
    for groups in (np.zeros(len(records), np.int8), records["sector"].to_numpy()):
        grouped = values.groupby(groups)
        sums = np.isclose(2 * grouped.max(), grouped.sum(), rtol=1e-5).all(axis=1) & (grouped.size() > 3)
        if twice := grouped.max()[amounts[0]][sums].sum():
            cause = f"In the table {table!r}, a row is the sum of the others, or of the others in its sector"
            return warn("totals-beside-parts", cause, "Remove the totals", twice / gross(values[amounts[0]]))


def check_repeated_firms(table: str, keys: pd.DataFrame, sales: Floats) -> None:
    """Rows with the same `keys` are added up. That suits plants, but not two statements of one firm's accounts."""
    whole = gross(sales)
    if not whole or not (again := keys.duplicated().to_numpy()).any():
        return
    restated = gross(sales[keys.assign(sales=sales).duplicated().to_numpy()]) / whole
    remedy = "Keep one row a firm and year, unless the rows are parts of it, such as plants"
    if restated > REPEATED_FIRMS:
        cause = f"In the table {table!r}, firms have two rows for one year with the same sales, which would be added up"
        notify(Notice("firms-repeated", cause, remedy, restated, stops=True))
    elif (share := gross(sales[again]) / whole) > REPEATED_FIRMS:
        warn(
            "firms-repeated", f"In the table {table!r}, several rows of one firm and year were added up", remedy, share
        )


def check_twins(table: str, records: pd.DataFrame, amounts: Sequence[str]) -> None:
    """One firm under two identifiers: the same `sector` and `amounts`, and not round ones."""
    sales = records[amounts[0]].to_numpy()
    suspects = records[pd.Series(sales).duplicated(keep=False).to_numpy() & (sales % 10 != 0)]
    twice = gross(suspects.loc[suspects.duplicated(["sector", *amounts]), amounts[0]])
    if twice > REPEATED_FIRMS * gross(sales):
        cause = f"In the table {table!r}, different identifiers have the very same accounts"
        warn("firms-repeated", cause, "Check that no firm is listed under two identifiers", twice / gross(sales))


def check_repeated_flows(table: str, keys: Sequence[Ints], value: Floats, kept: Bools) -> None:
    """Rows alike in all `keys` and in value are added up. A few are ordinary; many are a file that was added twice."""
    rows = np.flatnonzero(kept & _sampled(value))
    again = pd.DataFrame({place: key[rows] for place, key in enumerate([*keys, value])}).duplicated().to_numpy()
    if again.any() and (share := gross(value[rows][again]) / gross(value[rows])) > REPEATED_FLOWS:
        cause = f"In the table {table!r}, flows are listed again with the same value, and were added up"
        remedy = "Check that no file was added twice, and that a flow is not given by both of its sides"
        all_twice = 2 * again.sum() == len(again) >= 6
        notify(Notice("rows-repeated", cause, remedy, share, stops=bool(all_twice)))


def _sampled(value: Floats) -> Bools:
    """Some of very many rows, drawn by a hash of their value so that copies come together."""
    if len(value) <= SAMPLED_ROWS:
        return np.ones(len(value), dtype=bool)
    hashed = np.ascontiguousarray(value).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return np.asarray(hashed < np.uint64(2**64 * SAMPLED_ROWS // len(value)))

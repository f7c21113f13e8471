"""Clean the table of firms' accounts."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.firms.activities import UNKNOWN
from gtrade.numerics.arrays import Ints
from gtrade.storage.ledger import Ledger
from gtrade.storage.schema import Column, Kind
from gtrade.storage.tabular import problems_at
from gtrade.world.table import World

OPTIONAL_AMOUNTS = ("exports", "imports", "input_purchases")
AMOUNTS = ("sales", "value_added", *OPTIONAL_AMOUNTS)
COLUMNS = [
    Column("firm_id", Kind.IDENTIFIER, blanks=True),
    Column("sector", Kind.TEXT, blanks=True),
    *(Column(name, Kind.NUMBER, optional=name in OPTIONAL_AMOUNTS, blanks=True) for name in AMOUNTS),
    Column("year", Kind.YEAR, optional=True),
]
MOSTLY = 0.5


def clean_accounts(
    records: pd.DataFrame, world: World, year: int | None, classify: Callable[[Sequence[str]], Ints]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each usable firm, in order of sector, and the ledger of sales."""
    ledger = Ledger("firms", records["sales"])
    file = str(records["file"].cat.categories[0])

    def drop(reason: str, where: pd.Series) -> pd.DataFrame:
        ledger.drop(reason, records["sales"][where])
        return records[~where] if where.any() else records

    if "year" in records:
        records = drop("another year", records["year"] != year)
    records = drop("no identifier", records["firm_id"].isna())
    records = records.assign(**{name: np.nan for name in OPTIONAL_AMOUNTS if name not in records})
    if records["firm_id"].duplicated().any():
        records = drop("exact copy of another row", records.duplicated(["firm_id", "sector", *AMOUNTS]))
        ledger.merge("same firm as another row", int(records["firm_id"].duplicated().sum()))
        records = _one_row_each(records)

    codes = records["sector"].cat.remove_unused_categories()
    records = records.assign(sector=np.append(classify(list(codes.cat.categories)), np.int32(UNKNOWN))[codes.cat.codes])
    unknown = records["sector"] == UNKNOWN
    if unknown.mean() > MOSTLY:
        remedy = "Set firms.classification, or map the codes with firms.activity_map"
        raise InputError(
            *problems_at(records[unknown], "sector", "most codes fit no sector of the world table", remedy)
        )
    records = drop("unknown or missing activity code", unknown)
    records = drop(
        "sector outside the model", records["sector"].isin([j for j, s in enumerate(world.sectors) if s.dropped])
    )
    records = drop("sales or value added not positive", ~((records["sales"] > 0) & (records["value_added"] > 0)))
    if records.empty:
        cause = "no firm in a modelled sector has positive sales and value added"
        raise InputError(Problem(file, cause, "Check the columns and the year"))

    for name in OPTIONAL_AMOUNTS:
        ledger.note(f"negative {name.replace('_', ' ')} set to zero", int((records[name] < 0).sum()))
    firms = records[["firm_id", "sector", *AMOUNTS]].assign(
        firm_id=records["firm_id"].astype(str),
        exports=records["exports"].clip(lower=0),
        imports=records["imports"].clip(lower=0),
        input_purchases=records["input_purchases"].fillna(records["sales"] - records["value_added"]).clip(lower=0),
    )
    return firms.sort_values("sector", kind="stable", ignore_index=True), ledger.close(firms["sales"])


def _one_row_each(records: pd.DataFrame) -> pd.DataFrame:
    """Sum a firm's rows, in the sector of its largest."""
    totals = records.groupby("firm_id", observed=True)[list(AMOUNTS)].transform("sum", min_count=1)
    largest = records.sort_values(["sales", "value_added"], ascending=False).drop_duplicates("firm_id").index
    return records.assign(**totals).loc[largest.sort_values()]

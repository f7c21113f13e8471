"""Read a user's firm-specific shocks."""

import numpy as np
import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.numerics.arrays import Floats
from gtrade.plausibility.changes import check_gross_changes
from gtrade.plausibility.losses import check_has_rows
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.identifiers import positions
from gtrade.storage.schema import Column, Kind
from gtrade.storage.tabular import problems_at, read_table

CHANGES = ("import_price", "export_demand")


def read_firm_shocks(source: TableLike, firms: pd.Series) -> tuple[Floats, Floats]:
    """Each firm's gross change in its import price and export demand: 1 where the table says nothing."""
    source = as_source(source, "shock")
    columns = [Column(name, Kind.CHANGE, optional=True, blanks=True) for name in CHANGES]
    records = read_table(source, [Column("firm_id", Kind.IDENTIFIER), *columns])
    given = records.reindex(columns=CHANGES).fillna(1.0)
    firm = positions(records["firm_id"], firms)
    checks = [
        (firm < 0, "firm_id", "this firm is not in the sample", "Use its head identifier, or remove the row"),
        (records["firm_id"].duplicated(), "firm_id", "this firm has an earlier row", "Keep one row a firm"),
        (given["import_price"] <= 0, "import_price", "this is not a gross change", "Write 1.1 for a rise of 10%"),
        (given["export_demand"] < 0, "export_demand", "this is not a gross change", "Write 0.9 for a fall of 10%"),
    ]
    problems = [problem for where, *fault in checks for problem in problems_at(records[where], *fault)]
    if not set(CHANGES) & set(records):
        problems.append(Problem(source.name, "it has no shock", "Add a column import_price or export_demand"))
    if problems:
        raise InputError(*problems)
    check_has_rows("shock", records)
    for name in CHANGES:
        check_gross_changes(source.name, name, given[name].to_numpy())
    changes = np.ones((2, len(firms)))
    changes[:, firm] = given.to_numpy().T
    return changes[0], changes[1]

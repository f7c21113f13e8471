"""Read sales between firms without their accounts: a table of links, or a square matrix."""

import re

import numpy as np
import pandas as pd
from scipy import sparse

from gtrade.errors import InputError, Problem
from gtrade.firms.flows import Flows, repeated_value
from gtrade.firms.network.records import LINKS, read_links
from gtrade.numerics.arrays import Floats
from gtrade.plausibility.repeats import check_named_totals, check_repeated_flows
from gtrade.storage.containers import Format
from gtrade.storage.frames import TableLike, as_source
from gtrade.storage.grid import Grid, read_grid
from gtrade.storage.headers import simplify
from gtrade.storage.identifiers import positions
from gtrade.storage.source import Source
from gtrade.storage.tabular import column_names, format_of
from gtrade.storage.years import choose_year

_NUMBER = re.compile(r"[-+]?[\d.,' \xa0]*\d[\d.,]*([eE][-+]?\d+)?")
_EXPECTED = "Give a square matrix, or a table with the columns seller, buyer and value"


def read_link_matrix(source: TableLike, year: int | None = None) -> tuple[pd.Index, sparse.csr_array, pd.DataFrame]:
    """The firms' names, their sales to each other with rows selling, and the ledger. Self-links are left out."""
    source = as_source(source, "links")
    names, links = _read_table(source) if _is_table(source) else _read_matrix(source)
    year = choose_year(links, year, source.name, "network.sample.year")
    seller, buyer, value = (links[name].to_numpy() for name in ("seller", "buyer", "value"))
    sales = Flows("links", value)
    sales.drop("another year", links.get("year", year) != year)
    sales.drop("sale to itself", seller == buyer)
    sales.drop("zero value", value == 0)
    ends, value = [seller[sales.kept], buyer[sales.kept]], value[sales.kept]
    for end in ends:
        check_named_totals("links", pd.Series(pd.Categorical.from_codes(end, names)), value)
    flows = sparse.csr_array((value, ends), shape=(len(names), len(names)))
    if merged := len(value) - flows.nnz:
        sales.ledger.merge("same seller and buyer", merged, repeated_value(ends, value))
        check_repeated_flows("links", ends, value)
    return names, flows, sales.close(flows.data)


def _is_table(source: Source) -> bool:
    if source.format.columns or len(source.paths) > 1:
        return True
    if format_of(source) not in (Format.TEXT, Format.WORKBOOK):
        return True
    wanted = [column.name for column in LINKS if not column.optional]
    # A matrix may have "seller" in its corner, so one name is not enough.
    return len(set(wanted) & set(map(simplify, column_names(source, wanted)))) > 1


def _read_table(source: Source) -> tuple[pd.Index, pd.DataFrame]:
    links = read_links(source)
    if links.empty:
        raise InputError(Problem(source.name, "it holds no links", "Check the file"))
    sellers, buyers = links["seller"].cat.categories, links["buyer"].cat.categories
    names = sellers.append(buyers[positions(pd.Series(buyers), sellers) < 0])
    return names, links.assign(**{end: positions(links[end], names) for end in ("seller", "buyer")})


def _read_matrix(source: Source) -> tuple[pd.Index, pd.DataFrame]:
    names, values = _square(read_grid(source))
    np.fill_diagonal(values, np.abs(np.diag(values)))
    if (negative := np.flatnonzero((values < 0).any(axis=1))).size:
        cause = f"{len(negative)} rows of the matrix hold a negative sale, the first being its row {negative[0] + 1}"
        raise InputError(Problem(source.name, cause, "Set them to 0, or enter them as sales the other way"))
    seller, buyer = np.nonzero(values)
    return pd.Index(names, dtype=str), pd.DataFrame({"seller": seller, "buyer": buyer, "value": values[seller, buyer]})


def _square(grid: Grid) -> tuple[list[str], Floats]:
    """Names and numbers. Lines of one cell above the matrix, such as its size, are skipped; blanks are 0."""
    cells = {index: [cell.strip() for cell in grid.row(index)] for index in range(len(grid))}
    rows = [index for index, row in cells.items() if any(row)]
    while len(rows) > 1 and not any(cells[rows[0]][1:]):
        rows.pop(0)
    used = [column for index in rows for column, cell in enumerate(cells[index]) if cell]
    columns = list(range(min(used, default=0), max(used, default=-1) + 1))
    if len(rows) != len(columns) or not rows:
        cause = f"it has no header of links, and its {len(rows):,} rows and {len(columns):,} columns are not a square"
        raise InputError(Problem(grid.file, cause, _EXPECTED))

    across = cells[rows[0]][columns[0] + 1 : columns[-1] + 1]
    down = [cells[index][columns[0]] for index in rows[1:]]
    corner_is_number = _NUMBER.fullmatch(cells[rows[0]][columns[0]])
    if corner_is_number or (across != down and all(_NUMBER.fullmatch(cell) for cell in across + down if cell)):
        return [str(number + 1) for number in range(len(rows))], np.nan_to_num(grid.numbers(rows, columns))
    if sorted(across) != sorted(down) or len(set(down)) < len(down):
        raise InputError(Problem(grid.file, "its rows and columns do not name the same firms, once each", _EXPECTED))
    return down, np.nan_to_num(grid.numbers(rows[1:], [columns[1 + across.index(name)] for name in down]))

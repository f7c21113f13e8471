"""Trace every declared number to its cells, so that one set of firms is one cell whichever exhibit shows it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.replication.export.exhibit import Exhibit, Sheet
from gtrade.report.cells import Sum
from gtrade.report.disclosure.measure import Measure, Version
from gtrade.storage.artefact import Artefact

TABLES_KEPT = 4


@dataclass(frozen=True, eq=False)
class Use:
    """The numbers of one table that rest on one cell."""

    exhibit: Exhibit
    sheet: Sheet
    rows: Ints
    columns: Ints
    cell: int
    version: int
    label: str
    grouped: bool
    """Whether the cell is one of the groups of a `by`."""

    @property
    def numbers(self) -> tuple[Ints, ...]:
        return np.ix_(self.rows, self.columns)


@dataclass(eq=False)
class Traced:
    """What the exhibits say of one measure. Firms are numbered as in their `_Register`."""

    name: str
    uses: list[Use] = field(default_factory=list)
    sets: list[Ints] = field(default_factory=list)
    cells: dict[str, int] = field(default_factory=dict)
    """Each cell's number, by a digest of its firms that is the same in every export."""
    amounts: list[tuple[Ints, Floats | None]] = field(default_factory=list)
    """Each version's firms and their amounts, or None for a count."""

    def cell(self, firms: Ints, marks: np.ndarray) -> int:
        digest = hashlib.sha256(f"{self.name} {len(firms)} {marks[firms].sum()}".encode()).hexdigest()[:16]
        if digest not in self.cells:
            self.cells[digest] = len(self.sets)
            self.sets.append(firms)
        return self.cells[digest]

    def version(self, firms: Ints, amounts: Floats | None) -> int:
        for number, (those, theirs) in enumerate(self.amounts):
            if amounts is None or theirs is None:
                if amounts is theirs:
                    return number
            elif np.array_equal(firms, those) and np.allclose(amounts, theirs, rtol=1e-9, atol=0):
                return number
        self.amounts.append((firms, amounts))
        return len(self.amounts) - 1

    def measure(self) -> Measure:
        """The cells, over the firms that are in any."""
        present = np.zeros(1 + max(firms.max() for firms in [*self.sets, *(firms for firms, _ in self.amounts)]), bool)
        for firms in self.sets:
            present[firms] = True
        place, versions = np.cumsum(present, dtype=np.int32) - 1, []
        for number, (firms, amounts) in enumerate(self.amounts):
            shown = np.isin(np.arange(len(self.sets)), [use.cell for use in self.uses if use.version == number])
            every = np.ones(len(present)) if amounts is None else np.bincount(firms, amounts, len(present))
            versions.append(Version(every[present], shown))
        return Measure([place[firms] for firms in self.sets], versions)


def trace(exhibits: Sequence[Exhibit]) -> tuple[list[Traced], dict[Sheet, Bools]]:
    """Each measure's cells, and which of each table's numbers need no other check."""
    registers: dict[str, _Register] = defaultdict(_Register)
    measures: dict[tuple[str, str], Traced] = {}
    covered = {}
    for exhibit in exhibits:
        # One paper's firms are matched across all its results, whichever files and years they were read from.
        paper = exhibit.lineage[-1].manifest["rule"]
        for sheet in exhibit.sheets:
            covered[sheet] = np.zeros(sheet.values.shape, dtype=bool)
            for declared in sheet.cells.sums:
                traced = measures.setdefault((paper, declared.measure), Traced(declared.measure))
                for use in _uses(exhibit, sheet, declared, registers[paper], traced):
                    traced.uses.append(use)
                    covered[sheet][use.numbers] |= use.grouped or not (declared.by or "n_firms" in sheet.frame)
    return [traced for traced in measures.values() if traced.uses], covered


def _uses(exhibit: Exhibit, sheet: Sheet, declared: Sum, register: "_Register", traced: Traced) -> Iterator[Use]:
    rows = np.flatnonzero(_matching(sheet.frame, declared.rows))
    columns = np.flatnonzero(sheet.values.columns.isin(declared.columns or sheet.cells.values))
    source = exhibit.records(declared.records)
    assert source
    records, firms, once_each = register.read(*source)
    chosen = np.flatnonzero(_matching(records, declared.among))
    if not (len(rows) and len(chosen)):
        return
    whole = slice(None) if once_each else chosen
    amounts = records[declared.amount].fillna(0).to_numpy(float)[whole] if declared.amount else None
    version = traced.version(firms[whole], amounts)
    sheet.counts[np.ix_(rows, columns)] |= amounts is None or records[declared.amount].dtype.kind in "iu"

    def use(rows: Ints, members: Ints, label: str, grouped: bool) -> Use:
        cell = traced.cell(firms[members] if once_each else pd.unique(firms[members]), register.marks)
        return Use(exhibit, sheet, rows, columns, cell, version, label, grouped)

    among = ", ".join(f"{name} = {value}" for name, value in declared.among.items())
    yield use(rows, chosen, among or "all firms", grouped=False)
    if keys := list(declared.by.values()):
        groups = records[keys].iloc[chosen].groupby(keys, observed=True).indices
        for key, own in sheet.frame.iloc[rows].groupby(list(declared.by), observed=True).indices.items():
            if key in groups:
                yield use(rows[own], chosen[groups[key]], sheet.labels[rows[own[0]]], grouped=True)


def _matching(frame: pd.DataFrame, wanted: Mapping[str, Any]) -> Bools:
    found = np.ones(len(frame), dtype=bool)
    for name, values in wanted.items():
        found &= frame[name].isin(values if isinstance(values, list) else [values]).to_numpy()
    return found


class _Register:
    """Numbers firms by their identifiers, across tables of records."""

    def __init__(self) -> None:
        self.identifiers = pa.array([], pa.large_string())
        self.marks = np.zeros(0, np.uint64)
        """A hash of each identifier."""
        self._read: dict[tuple[Any, str], tuple[pd.DataFrame, Ints, bool]] = {}

    def read(self, artefact: Artefact, table: str) -> tuple[pd.DataFrame, Ints, bool]:
        """A table of records, each row's firm, and whether no firm has two rows."""
        if (key := (artefact.folder, table)) not in self._read:
            records = artefact.arrow(table)
            firms = self._number(records["firm_id"].combine_chunks())
            self._read[key] = records.drop_columns("firm_id").to_pandas(), firms, np.bincount(firms).max(initial=0) <= 1
            if len(self._read) > TABLES_KEPT:
                del self._read[next(iter(self._read))]
        return self._read[key]

    def _number(self, identifiers: pa.Array) -> Ints:
        if pa.types.is_dictionary(identifiers.type):
            return np.asarray(self._number(identifiers.dictionary)[identifiers.indices.to_numpy()])
        if self.identifiers.equals(identifiers):  # Most tables list one sample in one order.
            return np.arange(len(identifiers), dtype=np.int32)
        known = len(self.identifiers)
        coded = pa.concat_arrays([self.identifiers, identifiers.cast(pa.large_string())]).dictionary_encode()
        self.identifiers, new = coded.dictionary, coded.dictionary[known:].to_numpy(zero_copy_only=False)
        self.marks = np.r_[self.marks, pd.util.hash_array(new, categorize=False)]
        return np.asarray(coded.indices[known:].to_numpy())

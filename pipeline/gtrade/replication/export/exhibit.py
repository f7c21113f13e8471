"""One result on its way out: the tables that it declares, and what is written of it."""

import shutil
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gtrade.report.cells import Cells, Sum
from gtrade.report.disclosure import SUPPORT
from gtrade.report.disclosure.rule import Rule
from gtrade.report.output import synthetic_stamp
from gtrade.report.tables import Table
from gtrade.storage.artefact import MANIFEST, Artefact
from gtrade.storage.atomic import write_text

WHOLE, AS_CELLS, WITHHELD = "whole", "checked cells only", "withheld"
IDENTIFIERS = {"firm_id", "seller", "buyer", "firm", "producer"}
SHOWN = (".md", ".tex", ".csv", ".pdf", ".png")
COUNTS = {"observations", "n_firms"}
"""Columns that are counts, though they rest on no sum."""
NESTED = {"network_table_11", "matching_facts", "matching_figure_3", "matching_figure_8"}
UNDECLARED = "it shows single firms, aims a shock at some, or declares no cells"
UNCHECKABLE = "its groups of firms cannot be checked against other results; run it again"


@dataclass(eq=False)
class Sheet:
    """A declared table."""

    cells: Cells
    frame: pd.DataFrame

    def __post_init__(self) -> None:
        self.values = self.frame[list(self.cells.values)]
        self.blank = np.zeros(self.values.shape, dtype=bool)
        self.counts = np.tile(self.values.columns.isin(COUNTS), (len(self.frame), 1))

    @cached_property
    def labels(self) -> list[str]:
        keys = self.frame.drop(columns=[*self.cells.values, *SUPPORT], errors="ignore").astype(str).fillna("")
        return [", ".join(row) for row in keys.to_numpy().tolist()]

    @property
    def left(self) -> int:
        """How many numbers are not blank."""
        return int((self.values.notna().to_numpy() & ~self.blank).sum())

    def releasable(self, rule: Rule) -> pd.DataFrame:
        """The table rounded and blanked, without the columns meant for the checker."""
        values = self.values.mask(self.blank)
        for place, name in enumerate(values if rule.significant_digits else []):
            if pd.api.types.is_numeric_dtype(values[name]):
                counts = self.counts[:, place] & (values[name] % 1 == 0)
                values[name] = [rule.rounded(*number) for number in zip(values[name], counts, strict=True)]
        kept = self.frame.drop(columns=[name for name in SUPPORT if name not in values], errors="ignore")
        return kept.assign(**values, suppressed=(values.isna() & self.values.notna()).any(axis=1))


@dataclass(eq=False)
class Exhibit:
    title: str
    artefact: Artefact
    sheets: list[Sheet] = field(default_factory=list)
    drawn: bool = False
    """Whether its tables and figure show nothing but the `sheets`."""
    reason: str = ""
    """Why it is withheld, if it is."""

    @staticmethod
    def of(title: str, artefact: Artefact) -> "Exhibit":
        exhibit, entries = Exhibit(title, artefact), artefact.manifest["cells"]
        if artefact.manifest["confidential"]:
            sheets = [sheet for entry in entries if (sheet := exhibit._sheet(entry))]
            exhibit.sheets, exhibit.drawn = sheets, sum(sheet.cells.drawn for sheet in sheets) == len(entries)
            exhibit.reason = "" if sheets else UNCHECKABLE if entries else UNDECLARED
        return exhibit

    @property
    def name(self) -> str:
        return f"{self.artefact.manifest['rule']}/{self.artefact.manifest['key']}"

    @cached_property
    def lineage(self) -> list[Artefact]:
        """The artefact and those upstream that come from firms' records and are still there, nearest first."""
        found = [self.artefact]
        for artefact in found:
            new = [made for made in _upstream(artefact) if all(made.folder != other.folder for other in found)]
            found += [made for made in new if _exists(made) and made.manifest["confidential"]]
        return found

    @property
    def traceable(self) -> bool:
        """Whether nothing that it was built from has been removed."""
        return all(_exists(made) for artefact in self.lineage for made in _upstream(artefact))

    def records(self, name: str) -> tuple[Artefact, str] | None:
        """The artefact and table that a `Sum` names."""
        rule, _, table = name.rpartition("/")
        named = (made for made in self.lineage if not rule or made.manifest["rule"] == rule)
        holder = next(named, None)
        return (holder, table) if holder and table in holder.tables else None

    def withhold(self, reason: str) -> None:
        self.sheets, self.reason = [], self.reason or reason

    def outcome(self, rule: Rule) -> str:
        if self.reason:
            return WITHHELD
        untouched = self.drawn and not rule.significant_digits and not any(sheet.blank.any() for sheet in self.sheets)
        return WHOLE if untouched or not self.artefact.manifest["confidential"] else AS_CELLS

    def write(self, into: Path, rule: Rule) -> None:
        artefact, outcome = self.artefact, self.outcome(rule)
        tables = {sheet.cells.table: sheet.releasable(rule) for sheet in self.sheets}
        if outcome == WHOLE:
            into.mkdir(parents=True)
            for name in artefact.manifest["files"]:
                if name.startswith(artefact.manifest["rule"]) and name.endswith(SHOWN):
                    shutil.copyfile(artefact.folder / name, into / name)
            if not artefact.manifest["confidential"]:
                tables = {name: artefact.read(name) for name in artefact.tables}
        for name, table in tables.items():
            write_text(into / f"data_{name}.csv", Table("", table).csv(synthetic_stamp(artefact.synthetic)))

    def _sheet(self, entry: dict[str, Any]) -> Sheet | None:
        """A declared table, if it can be checked."""
        cells = replace(Cells(**entry), sums=[Sum(**declared) for declared in entry.get("sums", [])])
        frame, made = self.artefact.read(cells.table), self.artefact.manifest
        if (made["rule"], cells.table) == ("counterfactual", "sectors") and not cells.sums:
            # The first release named no sums, but it stored the firms behind these.
            cells = replace(cells, sums=[Sum("value added", "firms", "weight", {"sector": "sector"})])
        elif "sums" not in entry and self._differs_by_unknown_firms():
            return None
        checkable = all(self.records(declared.records) for declared in cells.sums) and (cells.sums or not cells.totals)
        return Sheet(cells, frame) if checkable and not IDENTIFIERS & set(frame) else None

    def _differs_by_unknown_firms(self) -> bool:
        """For a result of the first release: whether it shows nested sets of firms, a subset, or a shock by firm."""
        made = self.artefact.manifest
        subset = any(source.manifest["settings"].get("method.subset", "all") != "all" for source in self.lineage)
        return made["rule"] in NESTED or subset or bool(made["rule"] == "network" and made["recipe"]["files"])


def _upstream(artefact: Artefact) -> list[Artefact]:
    return [
        Artefact(artefact.folder.parents[1] / name) for name in dict.fromkeys(artefact.manifest["artefacts"].values())
    ]


def _exists(artefact: Artefact) -> bool:
    return (artefact.folder / MANIFEST).is_file()

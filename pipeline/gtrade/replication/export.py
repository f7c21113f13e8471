"""Write the folder that leaves a secure data centre. Whatever is not known to be safe stays inside."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.report.disclosure import PRIMARY, RELEASED, SECONDARY, SUPPORT, releasable, suppression
from gtrade.report.output import Cells, synthetic_stamp
from gtrade.report.tables import Table
from gtrade.settings.export import Disclosure
from gtrade.storage.artefact import Artefact
from gtrade.storage.atomic import draft_folder, write_text

WHOLE, AS_CELLS, WITHHELD = "whole", "checked cells only", "withheld"
INDEX = "exhibits.csv"
IDENTIFIERS = {"firm_id", "seller", "buyer", "firm", "producer"}
CONTROL_COLUMNS = ["exhibit", "table", "row", "cell", *SUPPORT, "status"]


@dataclass(frozen=True)
class Export:
    folder: Path
    control: Path
    whole: int
    as_cells: int
    withheld: int
    primary: int
    secondary: int


def write_export(exhibits: Sequence[tuple[str, Artefact]], folder: Path, rule: Disclosure) -> Export:
    """Export titled artefacts. The control file goes beside the folder: a top share and a total give a firm away."""
    if folder.exists() and not (folder.is_dir() and _replaceable(folder)):
        raise InputError(f"{folder} holds files that are not an earlier export's. Name a new folder.")
    index, controls = [], [pd.DataFrame(columns=CONTROL_COLUMNS)]
    with draft_folder(folder) as draft:
        for title, artefact in exhibits:
            made = artefact.manifest
            name = f"{made['rule']}/{made['key']}"
            outcome, checked = _export_one(artefact, draft / name, rule)
            controls += [control.assign(exhibit=name) for control in checked]
            shown = made["tables"][0]["title"] if made["tables"] and outcome == WHOLE else ""
            index.append((name, title, shown, outcome, ", ".join(artefact.synthetic), made["created"], _settings(made)))
        columns = ["folder", "exhibit", "first table", "exported", "synthetic inputs", "built", "settings"]
        write_text(draft / INDEX, Table("", pd.DataFrame(index, columns=columns)).csv())
        control, control_file = pd.concat(controls)[CONTROL_COLUMNS], folder.with_name(f"{folder.name}_control.csv")
        write_text(control_file, Table("", control).csv())
    outcomes, statuses = Counter(row[3] for row in index), Counter(control["status"])
    counts = outcomes[WHOLE], outcomes[AS_CELLS], outcomes[WITHHELD], statuses[PRIMARY], statuses[SECONDARY]
    return Export(folder, control_file, *counts)


def _replaceable(folder: Path) -> bool:
    """Whether the folder is empty or holds an earlier export and nothing else."""
    if not (folder / INDEX).is_file():
        return not any(folder.iterdir())
    listed = set(pd.read_csv(folder / INDEX).get("folder", []))
    files = (path for path in folder.rglob("*") if path.is_file() and path != folder / INDEX)
    return all(path.parent.relative_to(folder).as_posix() in listed for path in files)


def _settings(manifest: dict) -> str:
    """A job's own settings. Nested text and lists stay inside, as a scenario's may name firms."""
    safe = {
        name: value
        for name, value in manifest["settings"].items()
        if isinstance(value, int | float) or (isinstance(value, str) and "." not in name)
    }
    return "; ".join(f"{name}={value}" for name, value in safe.items())


def _export_one(artefact: Artefact, into: Path, rule: Disclosure) -> tuple[str, list[pd.DataFrame]]:
    """Copy what may leave, and return the outcome with the control rows."""
    stamp = synthetic_stamp(artefact.synthetic)
    declared = [Cells(**cells) for cells in artefact.manifest["cells"]]
    whole, controls = not artefact.manifest["confidential"], []
    if whole:
        tables = {name: artefact.read(name) for name in artefact.tables}
    else:
        tables, whole = {}, bool(declared) and all(cells.drawn for cells in declared) and not rule.significant_digits
        for cells in declared:
            table = artefact.read(cells.table)
            if IDENTIFIERS & set(table.columns):
                whole = False
                continue
            status = suppression(table, cells, rule)
            whole &= bool((status == RELEASED).all())
            tables[cells.table] = releasable(table, cells, status, rule)
            controls.append(_control(table, cells, status))
    for name, table in tables.items():
        write_text(into / f"data_{name}.csv", Table("", table).csv(stamp))
    if whole:
        into.mkdir(parents=True, exist_ok=True)
        for name in artefact.manifest["files"]:
            if name.startswith(artefact.manifest["rule"]) and not name.endswith(".parquet"):
                shutil.copyfile(artefact.folder / name, into / name)
    return WHOLE if whole else AS_CELLS if tables else WITHHELD, controls


def _control(table: pd.DataFrame, cells: Cells, status: np.ndarray) -> pd.DataFrame:
    keys = table.drop(columns=[*cells.values, *SUPPORT]).astype(str).fillna("")
    labels = [", ".join(row) for row in keys.to_numpy().tolist()]
    return table[SUPPORT].assign(table=cells.table, row=range(2, len(table) + 2), cell=labels, status=status)

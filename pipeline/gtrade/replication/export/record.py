"""The record, kept inside, of what earlier exports released and of the samples behind it."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from gtrade.checks import warn
from gtrade.errors import InputError
from gtrade.replication.export.samples import too_alike
from gtrade.report.disclosure.rule import Rule
from gtrade.storage.atomic import draft_folder

RECORD = "export_record"
ENTRY = "export.json"


class Record:
    """A folder for each export, and one for each sample, named as the artefact that read it."""

    def __init__(self, out: Path) -> None:
        self.folder = out / RECORD
        self.entries = [_entry(path) for path in sorted(self.folder.glob(f"[0-9]*/{ENTRY}"))]

    @property
    def cells(self) -> set[str]:
        return {digest for entry in self.entries for digest in entry["cells"]}

    def compare(self, samples: Mapping[str, pd.DataFrame], rule: Rule) -> None:
        """Warn of each sample that is too like one behind an earlier export."""
        earlier = {name: entry["date"][:10] for entry in reversed(self.entries) for name in entry["samples"]}
        for name, sample in samples.items():
            for other in (other for other in earlier if other != name and Path(other).parent == Path(name).parent):
                if too_alike(sample, self._sample(other), rule):
                    warn(
                        "export-near-earlier-sample",
                        f"The sample in {name} differs by too few firms from that in {other}, whose results were "
                        f"exported on {earlier[other]}, so the two exports together can give those firms away",
                        "If that export left the centre, tell the checker before you take this one out",
                    )

    def add(self, folder: Path, exhibits: Sequence[str], samples: Mapping[str, pd.DataFrame], cells: list[str]) -> None:
        for name, sample in samples.items():
            if not (self.folder / name).exists():
                with draft_folder(self.folder / name) as draft:
                    sample.to_parquet(draft / "sample.parquet")
        now = datetime.now(UTC)
        entry = {"date": now.isoformat(timespec="seconds"), "folder": str(folder), "exhibits": exhibits}
        with draft_folder(self.folder / f"{now:%Y%m%d-%H%M%S-%f}") as draft:
            (draft / ENTRY).write_text(json.dumps(entry | {"samples": list(samples), "cells": cells}), encoding="utf-8")

    def _sample(self, name: str) -> pd.DataFrame:
        try:
            return pd.read_parquet(self.folder / name / "sample.parquet")
        except (OSError, ValueError):
            raise _damaged(self.folder / name) from None


def _entry(path: Path) -> dict[str, Any]:
    try:
        entry = json.loads(path.read_bytes())
        return {key: entry[key] for key in ("date", "samples", "cells")}
    except (OSError, ValueError, KeyError, TypeError):
        raise _damaged(path) from None


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: this record of an earlier export is damaged. Restore it, or remove {RECORD} and tell the checker."
    )

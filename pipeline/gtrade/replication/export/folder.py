"""Choose what may leave, write it, audit it, and only then put it in place."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from gtrade.checks import Notice, collecting, notify, warn
from gtrade.errors import GtradeError, InputError
from gtrade.replication.export.checker import control_table, page
from gtrade.replication.export.decision import audit_files, decide
from gtrade.replication.export.exhibit import AS_CELLS, WHOLE, WITHHELD, Exhibit
from gtrade.replication.export.index import INDEX, Labels, index_table
from gtrade.replication.export.record import Record
from gtrade.replication.export.samples import SAMPLES, too_alike
from gtrade.replication.results import PastRun, past_runs
from gtrade.report.disclosure import PRIMARY, SECONDARY
from gtrade.report.disclosure.rule import Rule
from gtrade.report.tables import Table
from gtrade.settings.export import Disclosure
from gtrade.storage.artefact import Artefact
from gtrade.storage.atomic import draft_folder, write_text

SUPERSEDED = "an input file has changed since, or is gone"
TOO_ALIKE = "its sample differs by too few firms from that of a newer result"
NO_SAMPLE = "the sample behind it is no longer among the results; run it again"


@dataclass(frozen=True)
class Export:
    folder: Path
    control: Path
    whole: int
    as_cells: int
    withheld: int
    primary: int
    secondary: int
    page: Path | None = None
    rule: str = ""

    def __str__(self) -> str:
        return (
            f"Exhibits: {self.whole} whole, {self.as_cells} as checked cells only, {self.withheld} withheld.\n"
            f"Cells suppressed: {self.primary:,} by the rule, and {self.secondary:,} more to protect them."
        )


def write_export(exhibits: Sequence[tuple[str, Artefact]], folder: Path, rule: Disclosure) -> Export:
    """Export titled artefacts of one results folder. The checker's files go beside `folder`, and must not leave."""
    if folder.exists() and not (folder.is_dir() and _replaceable(folder)):
        raise InputError(f"{folder} holds files that are not an earlier export's. Name a new folder.")
    out, applied = exhibits[0][1].folder.parents[1] if exhibits else folder.parent, Rule.of(rule)
    runs = {f"{run.rule}/{run.artefact.folder.name}": run for run in past_runs(out)}
    leaving, record = [Exhibit.of(*titled) for titled in exhibits], Record(out)
    with collecting() as warnings:
        _doubt(rule, applied)
        _withhold_superseded(leaving, runs, rule.superseded)
        samples = _keep_distinct_samples(leaving, runs, applied)
        record.compare(samples, applied)
    try:
        done = _write(leaving, folder, applied, runs, record, samples, warnings)
    except OSError as error:
        raise GtradeError(
            f"{error.filename2 or error.filename or folder} could not be written: {error.strerror or error}. "
            "Close any file of the earlier export that is open, or name a new folder."
        ) from None
    for notice in warnings:
        notify(notice)
    return done


def _write(
    exhibits: list[Exhibit],
    folder: Path,
    rule: Rule,
    runs: Mapping[str, PastRun],
    record: Record,
    samples: Mapping[str, pd.DataFrame],
    warnings: Sequence[Notice],
) -> Export:
    control_file, page_file = (folder.with_name(f"{folder.name}_{name}") for name in ("control.csv", "checks.md"))
    decision, labels = decide(exhibits, rule, record.cells), Labels()
    with draft_folder(folder) as draft:
        for exhibit in exhibits:
            exhibit.write(draft / exhibit.name, rule)
        write_text(draft / INDEX, Table("", index_table(exhibits, runs, rule, labels)).csv())
        control = control_table(decision.alone + audit_files(decision, draft, rule))
        for file in filter(Path.exists, (control_file, page_file)):
            file.open("ab").close()  # If a spreadsheet holds it, fail while the earlier export is still whole.
        record.add(folder, [exhibit.name for exhibit in exhibits if not exhibit.reason], samples, decision.released)
    outcomes, statuses = Counter(exhibit.outcome(rule) for exhibit in exhibits), Counter(control["status"])
    counts = outcomes[WHOLE], outcomes[AS_CELLS], outcomes[WITHHELD], statuses[PRIMARY], statuses[SECONDARY]
    done = Export(folder, control_file, *counts, page_file, str(rule))
    write_text(control_file, Table("", control).csv())
    write_text(page_file, page(rule, str(done), warnings, labels))
    return done


def _replaceable(folder: Path) -> bool:
    """Whether the folder is empty or holds an earlier export and nothing else."""
    if not (folder / INDEX).is_file():
        return not any(folder.iterdir())
    try:
        listed = set(pd.read_csv(folder / INDEX).get("folder", []))
    except (OSError, ValueError):
        return False
    files = (path for path in folder.rglob("*") if path.is_file() and path != folder / INDEX)
    return all(path.parent.relative_to(folder).as_posix() in listed for path in files)


def _doubt(settings: Disclosure, rule: Rule) -> None:
    if settings.rule == "census" and settings.p_percent is None:
        cause = f"The Census Bureau's p is not public, so p = {rule.p_percent:g} stands in for it"
        warn("export-p-assumed", cause, "Set export.p_percent to the value that your centre gives you")
    if rule.max_top_share == 1 and not rule.p_percent and not rule.dominance_n:
        remedy = "If your centre has a dominance rule, set export.rule, export.max_top_share or export.p_percent"
        warn("export-no-dominance-rule", "This rule releases a cell that is nearly all one firm", remedy)


def _withhold_superseded(exhibits: Sequence[Exhibit], runs: Mapping[str, PastRun], asked_for: bool) -> None:
    stale = [exhibit for exhibit in exhibits if exhibit.name in runs and runs[exhibit.name].superseded]
    if stale and not asked_for:
        for exhibit in stale:
            exhibit.withhold(SUPERSEDED)
        cause = f"Results whose input files have changed or gone stay inside: {len(stale)} of {len(exhibits)}"
        warn("export-superseded", cause, "Run them again, or add --set export.superseded=true")


def _keep_distinct_samples(exhibits: list[Exhibit], runs: Mapping[str, PastRun], rule: Rule) -> dict[str, pd.DataFrame]:
    """The samples that leave, by the folder that read them. Of two that are too alike, the newer does."""
    age = {name: (not run.superseded, place) for place, (name, run) in enumerate(runs.items())}
    kept: dict[str, pd.DataFrame] = {}
    refused = set()
    for exhibit in sorted(exhibits, key=lambda exhibit: age.get(exhibit.name, (True, 0)), reverse=True):
        if exhibit.sheets and not exhibit.traceable:
            exhibit.withhold(NO_SAMPLE)
        for ingested in exhibit.lineage if exhibit.sheets else []:
            reader, name = ingested.manifest["rule"], f"{ingested.manifest['rule']}/{ingested.folder.name}"
            if reader in SAMPLES and name not in kept and name not in refused:
                sample = SAMPLES[reader](ingested)
                if any(too_alike(sample, other, rule) for key, other in kept.items() if key.startswith(f"{reader}/")):
                    refused.add(name)
                    cause = (
                        f"The sample in {name} differs by too few firms from a newer one, so its results stay inside"
                    )
                    warn("export-near-sample", cause, "To export them instead, move the newer results away")
                else:
                    kept[name] = sample
            if name in refused:
                exhibit.withhold(TOO_ALIKE)
    return kept

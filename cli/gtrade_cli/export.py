"""`gtrade export`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from gtrade.errors import InputError
from gtrade.replication.catalogue import RULES
from gtrade.settings.root import Settings
from gtrade.storage.artefact import finished_artefacts
from gtrade_cli.options import Common


def export(
    settings: Settings,
    common: Common,
    folder: Annotated[Path | None, typer.Argument(help="The folder to write. Default: export, in --out.")] = None,
) -> None:
    """Write the exhibits built so far to a folder that can leave a secure data centre."""
    from gtrade.replication.export import write_export

    exhibits = [
        (rule.title, artefact)
        for rule in RULES.values()
        for artefact in finished_artefacts(common.out.expanduser() / rule.name)
        if rule.exhibit or artefact.manifest["cells"]
    ]
    if not exhibits:
        raise InputError(f"{common.out} holds no exhibit yet. Build some with `gtrade run`, or correct --out.")
    if common.dry_run:
        names = [f"{artefact.folder.parent.name}/{artefact.folder.name}" for _, artefact in exhibits]
        print(json.dumps({"dry_run": True, "exhibits": names}) if common.as_json else "\n".join(names))
        return
    done = write_export(exhibits, (folder or common.out / "export").expanduser().resolve(), settings.export)
    if common.as_json:
        print(json.dumps(asdict(done), default=str))
        return
    print(f"Exhibits: {done.whole} whole, {done.as_cells} as checked cells only, {done.withheld} withheld.")
    print(f"Cells suppressed: {done.primary:,} by the rule, and {done.secondary:,} more to protect them.")
    print(f"To take out: {done.folder}")
    print(f"For the checker only: {done.control}")

"""Each rule's latest tables and figures, at a path that does not change: latest/RULE/."""

import logging
import shutil
from contextlib import suppress
from pathlib import Path

from gtrade.storage.artefact import Artefact
from gtrade.storage.atomic import draft_folder

LATEST, PAGES = "latest", "pages"
SOURCE = "source.txt"

log = logging.getLogger(__name__)


def latest_folder(artefact: Artefact) -> Path:
    return artefact.folder.parents[1] / LATEST / artefact.folder.parent.name


def publish(artefact: Artefact) -> Path:
    """Copy all but the data. A link would be neater, but Windows lets few users make one."""
    folder, source = latest_folder(artefact), f"{artefact.folder.parent.name}/{artefact.folder.name}\n"
    names = [name for name in artefact.manifest["files"] if not name.endswith(".parquet")]
    with suppress(OSError):
        if (folder / SOURCE).read_text(encoding="utf-8") == source and all((folder / name).exists() for name in names):
            return folder
    try:
        with draft_folder(folder, durable=False) as draft:
            for name in names:
                shutil.copyfile(artefact.folder / name, draft / name)
            (draft / SOURCE).write_text(source, encoding="utf-8")
    except OSError as error:
        log.warning("Warning: %s is not up to date: %s. Close its files, and run again.", folder, error.strerror)
    return folder

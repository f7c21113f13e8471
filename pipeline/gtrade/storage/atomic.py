"""Write under a temporary name, then rename, so that nothing half-written passes for finished."""

import os
import shutil
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

RETRY_SECONDS = (0.05, 0.1, 0.2, 0.5, 1.0, 2.0)
_DRAFT = ".draft-"


@contextmanager
def draft_folder(final: Path, keep: Callable[[Path], bool] = lambda _: False, durable: bool = True) -> Iterator[Path]:
    """An empty folder that replaces `final` if the block succeeds, unless `keep` says that `final` stays.

    An earlier folder is replaced whole or not at all. One that is `durable` is on the disk before it takes its name.
    """
    draft = _draft_beside(final)
    draft.mkdir()
    try:
        yield draft
        for path in draft.rglob("*"):
            if durable and path.is_file():
                with path.open("rb+") as file:
                    os.fsync(file.fileno())
        if not keep(final):
            _swap(draft, final)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def write_text(final: Path, text: str) -> None:
    """Write a UTF-8 file whole or not at all."""
    draft = _draft_beside(final)
    try:
        draft.write_text(text, encoding="utf-8")
        _rename(draft, final)
    finally:
        draft.unlink(missing_ok=True)


def discard(folder: Path) -> None:
    """Remove a folder whole or not at all. Windows refuses to rename one while any of its files is open."""
    aside = _draft_beside(folder)
    _rename(folder, aside)
    shutil.rmtree(aside, ignore_errors=True)


def discard_drafts(parent: Path) -> None:
    """Remove the drafts that killed writers left in a folder."""
    for draft in parent.glob(f"{_DRAFT}*"):
        shutil.rmtree(draft, ignore_errors=True)


def _swap(draft: Path, final: Path) -> None:
    if not final.exists():
        return _rename(draft, final)
    aside = _draft_beside(final)
    _rename(final, aside)
    try:
        _rename(draft, final)
    except OSError:
        _rename(aside, final)
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _rename(source: Path, target: Path) -> None:
    """On Windows, a virus scanner or an indexer often holds a new file for a moment."""
    for wait in RETRY_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait)
    source.replace(target)


def _draft_beside(final: Path) -> Path:
    final.parent.mkdir(parents=True, exist_ok=True)
    return final.with_name(_DRAFT + uuid.uuid4().hex[:8])

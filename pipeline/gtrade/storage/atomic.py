"""Write under a temporary name, then rename, so that nothing half-written passes for finished."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_DRAFT = ".draft-"


@contextmanager
def draft_folder(final: Path, keep: Callable[[Path], bool] = lambda _: False) -> Iterator[Path]:
    """An empty folder that replaces `final` if the block succeeds, unless `keep` says that `final` stays."""
    draft = _draft_beside(final)
    draft.mkdir()
    try:
        yield draft
        for path in draft.rglob("*"):
            if path.is_file():
                with path.open("rb+") as file:
                    os.fsync(file.fileno())
        if not keep(final):
            if final.exists():
                shutil.rmtree(final)
            draft.rename(final)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def write_text(final: Path, text: str) -> None:
    """Write a UTF-8 file whole or not at all."""
    draft = _draft_beside(final)
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)


def discard_drafts(parent: Path) -> None:
    """Remove the drafts that killed writers left in a folder."""
    for draft in parent.glob(f"{_DRAFT}*"):
        shutil.rmtree(draft, ignore_errors=True)


def _draft_beside(final: Path) -> Path:
    final.parent.mkdir(parents=True, exist_ok=True)
    return final.with_name(_DRAFT + uuid.uuid4().hex[:8])

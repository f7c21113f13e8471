"""Hashes of input files, and whether a file changed while a job read it."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from gtrade.errors import InputError
from gtrade.storage import limits
from gtrade.storage.atomic import write_text
from gtrade.storage.checksums import file_state

LARGE_BYTES = 2**26
DIGESTS = "digests.json"

# Digests by path, size and time of last change.
_known: dict[str, str] = {}


def file_digest(path: Path) -> str:
    """SHA-256 of an input file."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, and a file is needed here. Name the file.")
        limits.check_bytes(path, path.stat().st_size, limits.FILE_BYTES)
        if (state := file_state(path)) not in _known:
            _known[state] = _read_digest(path)
        return _known[state]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path and its permissions.") from None


@contextmanager
def remembering(store: Path) -> Iterator[None]:
    """Keep the digests of large files in `store`, so that each is read for its digest once."""
    with suppress(OSError, ValueError):
        _known.update(json.loads(store.read_text(encoding="utf-8")))
    before = set(_known)
    yield
    large = {state: digest for state, digest in _known.items() if int(state.split()[0]) >= LARGE_BYTES}
    if large.keys() - before:
        with suppress(OSError):
            write_text(store, json.dumps(large))


def as_planned(path: Path) -> tuple[str, str]:
    """The file's state and digest, for `check_unchanged`."""
    digest = file_digest(path)
    return file_state(path), digest


def check_unchanged(files: Mapping[str, Sequence[str]]) -> None:
    """Read each file again, since an edit may keep its size and date."""
    for name, (state, digest) in files.items():
        with suppress(OSError):
            if file_state(Path(name)) == state and _read_digest(Path(name)) == digest:
                continue
        Path("logs", DIGESTS).unlink(missing_ok=True)  # It may hold the digest that was wrong.
        raise InputError(f"{name} changed while the run was under way. Run the command again.")


def _read_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

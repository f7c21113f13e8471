"""Hashes of input files and of the code behind a step. Snakemake alone would miss an edit to an import."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from gtrade.errors import InputError
from gtrade.shipped import PACKAGE, shipped_files
from gtrade.storage import limits
from gtrade.storage.atomic import write_text
from gtrade.workflow.source_code import imported_modules, parsed

LARGE_BYTES = 2**26

# Digests by path, size and time of last change.
_known: dict[str, str] = {}


def file_digest(path: Path) -> str:
    """SHA-256 of an input file."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder, and a file is needed here. Name the file.")
        status = path.stat()
        limits.check_bytes(path, status.st_size, limits.FILE_BYTES)
        state = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {path}"
        if state not in _known:
            with path.open("rb") as file:
                _known[state] = hashlib.file_digest(file, "sha256").hexdigest()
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


@cache
def code_digests(module: str) -> dict[str, str]:
    """A short hash of `module`, of each gtrade module that it imports however indirectly, and of their data."""
    digests: dict[str, str] = {}
    pending, seen = [module], {module}
    while pending:
        own, imported = _scan(pending.pop())
        digests |= own
        pending += imported - seen
        seen |= imported
    return dict(sorted(digests.items()))


@cache
def _scan(module: str) -> tuple[dict[str, str], set[str]]:
    """The hashes of one module's source and shipped data, and the modules that it imports."""
    source = parsed(module)
    if source is None:
        return {}, set()
    files = {path.relative_to(PACKAGE.parent).as_posix(): path for path in source.files}
    for name in source.shipped:
        files |= shipped_files(name)
    return {name: _short(path) for name, path in files.items()}, imported_modules(module)


def _short(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:12]

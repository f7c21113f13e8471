"""Hashes of the code behind a step. Snakemake alone would miss an edit to an import."""

import hashlib
from functools import cache
from pathlib import Path

from gtrade.aliases import forwarding
from gtrade.shipped import PACKAGE, shipped_files
from gtrade.workflow.source_code import imported_modules, parsed

__getattr__ = forwarding(__name__)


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

"""Where the files that ship with gtrade are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parents[1]
CONFIG = _ROOT / "config"
"""Config files and scenarios. A job depends on them only through its arguments."""


def shipped(name: str) -> Path:
    """The file or folder `name`, relative to the checkout, or to the package if it starts with 'gtrade/'.

    Pass a string literal: that is how a rule learns that it depends on the file. A field of an f-string stands for any
    name.
    """
    return (PACKAGE.parent if name.startswith("gtrade/") else _ROOT) / name


def shipped_files(pattern: str) -> dict[str, Path]:
    """Every file that `shipped` can return for this pattern, or that is in a folder that it can return, by name."""
    base = PACKAGE.parent if pattern.startswith("gtrade/") else _ROOT
    found = (file for match in base.glob(pattern) for file in (match.rglob("*.*") if match.is_dir() else [match]))
    return {file.relative_to(base).as_posix(): file for file in found}

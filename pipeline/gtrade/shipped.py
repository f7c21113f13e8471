"""Where the files that ship with gtrade are, in a checkout or in an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_shipped" if (PACKAGE / "_shipped").is_dir() else PACKAGE.parents[1]


def shipped(name: str) -> Path:
    """The file or folder `name`, relative to the checkout, or to the package if it starts with 'gtrade/'.

    Pass a string literal: that is how a rule learns that it depends on the file.
    """
    return (PACKAGE.parent if name.startswith("gtrade/") else _ROOT) / name

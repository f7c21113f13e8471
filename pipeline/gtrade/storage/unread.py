"""Notice files in a folder of tables that were probably meant to be read."""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import Path

from gtrade.checks import warn

LIKENESS = 0.75
FILES_NAMED = 6
_NOT_DATA = {".md", ".pdf", ".doc", ".docx", ".log", ".do", ".py", ".r", ".sas", ".ipynb", ".yaml", ".yml", ".bak"}
_OTHER_INPUTS = r"readme|licen[sc]e|notes?|world|wiot|shock|moments|matrix|tariffs|elasticities|trade_shares"


def warn_of_unread(unread: Sequence[Path], found: Mapping[str, bool], suffixes: Collection[str]) -> None:
    """Warn of a file named like one of the tables, and of any other table if one of ours was not `found`."""
    missing = [name for name, present in found.items() if not present]

    def suspect(path: Path) -> bool:
        name, suffix = path.name.casefold(), path.suffix.lower()
        if name.startswith((".", "~$")) or suffix in _NOT_DATA or re.match(_OTHER_INPUTS, name):
            return False
        stem = re.sub(r"[-_ ]?\d+", "", name.partition(".")[0])
        alike = [t for t in found if t.removesuffix("s") in stem or SequenceMatcher(None, t, stem).ratio() >= LIKENESS]
        return bool(alike or missing) if suffix in suffixes else any(table in missing for table in alike)

    if names := [path.name for path in unread if suspect(path)]:
        more = f" and {len(names) - FILES_NAMED} more" * (len(names) > FILES_NAMED)
        cause = f"{', '.join(names[:FILES_NAMED])}{more} in the folder {'were' if len(names) > 1 else 'was'} not read"
        lacking = f", and no file holds the table {' or '.join(map(repr, missing))}" if missing else ""
        table = (missing or list(found))[0]
        remedy = f"Name a table like {table}.csv or {table}_2005.dta, or in its `file` setting; move other files away"
        warn("files-not-read", cause + lacking, remedy)

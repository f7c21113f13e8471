"""Text as files hold it: its encoding, and the marks that stand for a missing or a failed cell."""

import codecs
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

MISSING = r"(|n/[acds]|n\. ?[acds]\.?|k\. ?a\.?|#n/[ad]|#nv|<na>|nan|null|none|\\n|\.{1,3}|\.[a-z_]|:( [a-z]{1,3})?)"
"""In any column, and in any case. NA is not among them, since it is Namibia."""
SPREADSHEET_ERROR = r"(#[A-ZÀ-Ü¡¿/0_]+[!?]|#{3,}|Err:\d{3})"
"""#REF!, #DIV/0! and their translations."""


def words_matching(text: pd.Series | pd.Index, pattern: str) -> np.ndarray:
    """Which cells fit a pattern, in any case. Those of digits alone, which may be millions, are not tried."""
    found, words = np.zeros(len(text), dtype=bool), ~np.asarray(text.str.isdigit())
    found[words] = text[words].str.fullmatch(pattern, case=False)
    return found


def _as_western(error: Any) -> tuple[str, int]:
    """Bytes that are not UTF-8 are taken for Windows-1252, which covers Latin-1."""
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(WESTERN := "gtrade-western", _as_western)


def decode(text: bytes, encoding: str | None = None) -> str:
    """Without an `encoding`, UTF-8 with any stray byte read as Western European."""
    return text.decode(encoding, "replace") if encoding else text.decode("utf-8", WESTERN)


def redecode(text: str, encoding: str | None) -> str:
    """Text that was read as Latin-1, which keeps every byte, in its true encoding."""
    return decode(text.encode("latin-1"), encoding)


def redecode_cells(cells: pa.Array, encoding: str | None) -> pa.Array:
    """`redecode`, once for each distinct cell."""
    if pc.all(pc.string_is_ascii(cells), min_count=0).as_py():
        return cells
    encoded = cells.dictionary_encode()
    distinct = [redecode(cell, encoding) for cell in encoded.dictionary.to_pylist()]
    return pa.array(distinct, pa.string()).take(encoded.indices)

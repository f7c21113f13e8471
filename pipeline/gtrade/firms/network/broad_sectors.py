"""NACE Rev. 2 divisions, and the five broad sectors of the network paper's Table 12."""

import re

import numpy as np
import pandas as pd

WHOLESALE_AND_RETAIL = "Wholesale and Retail"
BROAD_SECTORS = {
    "Agriculture and Mining": [1, 2, 3, *range(5, 10)],
    "Manufacturing": [*range(10, 34)],
    "Utility and Construction": [*range(35, 40), 41, 42, 43],
    WHOLESALE_AND_RETAIL: [45, 46, 47],
    "Service": [*range(49, 54), 55, 56, *range(58, 64), *range(68, 76), *range(77, 83), 94, 95, 96],
}
LEFT_OUT = [64, 65, 66, *range(84, 89), *range(90, 94), 97, 98, 99]
"""Finance, public services, the arts and households."""

_BROAD = {f"{division:02}": name for name, divisions in BROAD_SECTORS.items() for division in divisions}
_DIVISIONS = {*_BROAD, *map(str, LEFT_OUT)}


def classify(codes: pd.Series, nace: bool | None) -> pd.DataFrame:
    """Each firm's `sector` and `broad_sector`. The latter is missing for a firm that the sample leaves out.

    NACE codes become their two-digit division. Any other code is a sector, and a broad sector, as it stands.
    With `nace` left open, codes are NACE if all are valid and some have two digits.
    """
    labels = [str(label) for label in codes.cat.categories]
    divisions = _divisions(labels)
    if nace is None:
        nace = set(divisions) <= _DIVISIONS and any(len(label) > 1 for label in labels)
    sectors = divisions if nace else labels
    broad = [_BROAD.get(division) for division in divisions] if nace else labels

    def by_firm(values: list, categories: list[str]) -> pd.Categorical:
        found = np.append(pd.Index(categories, dtype=object).get_indexer(values), -1)
        return pd.Categorical.from_codes(found[codes.array.codes], categories)

    columns = by_firm(sectors, sorted(set(sectors))), by_firm(broad, list(BROAD_SECTORS) if nace else sorted(labels))
    return pd.DataFrame(dict(zip(["sector", "broad_sector"], columns, strict=True)), codes.index)


def _divisions(labels: list[str]) -> list[str]:
    """'10' from C10, 10.1 or 1011; '01' from 111 if the file's codes have four digits and so lost a zero."""
    found = [re.fullmatch(r"[A-U]?[ -]?(\d+)([.,][\d.]*)?[A-Z]?", label.upper()) for label in labels]
    width = max((len(match[1]) for match in found if match), default=2)

    def division(digits: str) -> str:
        lost_zero = len(digits) == 1 or (len(digits) == width - 1 and len(digits) > 2 and digits[0] != "0")
        return ("0" + digits if lost_zero else digits)[:2]

    return [division(match[1]) if match else "" for match in found]

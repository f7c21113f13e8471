"""NACE Rev. 2 divisions, and the five broad sectors of the network paper's Table 12."""

from contextlib import suppress

import numpy as np
import pandas as pd

from gtrade.checks import collecting, warn
from gtrade.errors import InputError
from gtrade.firms.activities import UNKNOWN, Activities, read_divisions
from gtrade.settings.data import Classification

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
UNKNOWN_CODES = 0.1
"""The share of detailed codes that a classification may lack."""


def classify(codes: pd.Series, nace: bool | None) -> pd.DataFrame:
    """Each firm's `sector` and `broad_sector`. The latter is missing for a firm that the sample leaves out.

    Codes of a known classification become their two-digit division of NACE 2. Any other code is a sector, and a broad
    sector, as it stands. The frame's `attrs["scheme"]` says how they were read.
    """
    labels = [str(label) for label in codes.cat.categories]
    found = _detected(labels) if nace is None else read_divisions(labels, 4, "nace2") if nace else None
    if found:
        sectors = [f"{division:02}" if division != UNKNOWN else "" for division in found.places]
        broad, known = [_BROAD.get(division, "") for division in sectors], list(BROAD_SECTORS)
    else:
        sectors, broad, known = labels, labels, sorted(labels)

    def by_firm(values: list[str], categories: list[str]) -> pd.Categorical:
        places = np.append(pd.Index(categories, dtype=object).get_indexer(values), -1)
        return pd.Categorical.from_codes(places[codes.array.codes], categories)

    columns = {"sector": by_firm(sectors, sorted(set(sectors) - {""})), "broad_sector": by_firm(broad, known)}
    classified = pd.DataFrame(columns, codes.index)
    classified.attrs["scheme"] = found.scheme if found else "the firms' own codes"
    return classified


def _detected(labels: list[str]) -> Activities | None:
    """The classification that the codes are in; NACE 2 if it is one of several; None if they are the user's own."""
    given = np.array([not label.startswith("-") for label in labels], dtype=bool)
    longest = max(map(len, labels), default=0)
    schemes: tuple[Classification, ...] = ("auto", "nace2") if longest > 1 else ()
    for scheme in schemes:
        with suppress(InputError), collecting():
            unknown = read_divisions(labels, 4, scheme).places[given] == UNKNOWN
            if unknown.sum() <= UNKNOWN_CODES * len(unknown) * (longest > 3):
                break
    else:
        if longest > 1 and 2 * sum(label[0].isdigit() for label in labels) > len(labels):
            cause = "The network's activity codes fit no one classification, so no sector is left out of the sample"
            warn("codes-unknown", cause, "Convert them to NACE 2, or set network.sample.nace", 1.0)
        return None
    return read_divisions(labels, 4, scheme)

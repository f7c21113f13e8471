"""Identifiers for synthetic firms. They start with a letter, so none can be taken for a real one or for a count."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def identifiers(letter: str, count: int) -> pd.Index:
    """S00000001, S00000002 and so on."""
    return letter + pd.Index(pc.utf8_lpad(pa.array(np.arange(1, count + 1)).cast(pa.string()), 8, "0"), dtype=str)


def named(letter: str, numbers: pd.Series) -> pd.Categorical:
    """The identifiers of firms that are numbered from 1."""
    return pd.Categorical.from_codes(numbers - 1, identifiers(letter, int(numbers.max())), validate=False)

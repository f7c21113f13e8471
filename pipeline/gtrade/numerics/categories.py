"""Labels as positions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Ints


def places(labels: pd.Series, known: Sequence[str]) -> Ints:
    """Each label's position among the `known` ones; -1 if it is missing or unknown."""
    labels = labels.astype("category")
    found = pd.Index(known, dtype=str).get_indexer(labels.cat.categories.astype(str))
    return np.append(found, -1).astype(np.int32)[labels.array.codes]

"""Match identifiers across tables, however each table spelled them."""

import numpy as np
import pandas as pd


def positions(identifiers: pd.Series, known: pd.Index | pd.Series) -> np.ndarray:
    """Where each identifier stands among the distinct `known` ones, or -1."""
    identifiers = identifiers.astype("category")
    found = pd.Index(known.astype(str)).get_indexer(identifiers.cat.categories)
    return np.append(found, -1)[identifiers.cat.codes.to_numpy()]

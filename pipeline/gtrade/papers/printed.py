"""The numbers that a paper prints."""

import pandas as pd

from gtrade.shipped import shipped


def printed_values(paper: str) -> pd.DataFrame:
    """rule, item, printed, tolerance, needs (none, public or confidential), flag (target or misprint), note."""
    path = shipped(f"gtrade/papers/{paper}/printed.csv")
    return pd.read_csv(path, dtype=str, na_filter=False).astype({"printed": float, "tolerance": float})

"""Work out what a reader can from an export's CSV files alone. This uses nothing of gtrade."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

CLOSE = 3e-13
"""So close that no pair of some thousands of numbers hits a secret by chance."""
FACTORS = 20
"""How many of the columns with the same keys are multiplied and divided."""


def reconstruct(folder, secrets):
    """The names of the secrets that are the sum, difference, product or ratio of two numbers, blanks refilled."""
    numbers = [[1.0]]
    for table in _aligned(folder):
        values, parts = _refilled(table.to_numpy().T), table.index != "Total"
        numbers += [values.ravel(), np.nansum(values[:, parts], axis=1)]
        # A mean times its weight is a part of a total.
        numbers.append(np.nansum(values[:, None, parts] * values[None, :, parts], axis=2).ravel())
    numbers = np.unique(np.abs(np.concatenate(numbers)))
    numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
    return {name for name, secret in secrets.items() if _follows(abs(secret), numbers)}


def _aligned(folder):
    """Every column of numbers along its two longest keys, side by side with all others that have the same keys."""
    found = defaultdict(list)
    for path in sorted(folder.glob("*/*/*.csv")):
        table = pd.read_csv(path).drop(columns=["suppressed", "source", "name"], errors="ignore")
        keys = [name for name in table if not pd.api.types.is_float_dtype(table[name]) or name in ("from", "up_to")]
        keys = [name for name in keys if name != "firms"]
        table = table.assign(line=0) if keys else table.reset_index(names="line")
        for key in sorted(keys, key=lambda name: -table[name].nunique())[:2] or ["line"]:
            for _, rows in table.groupby([name for name in keys if name != key] or np.zeros(len(table))):
                rows = rows.drop_duplicates(key).set_index(key).drop(columns=[*keys, "line"], errors="ignore")
                found[frozenset(rows.index)] += [rows[name].astype(float) for name in rows]
    return [pd.concat(columns, axis=1) for columns in found.values() if columns]


def _refilled(columns):
    """Fill a column's blanks where it is elsewhere a multiple of another, or of the product or ratio of two."""
    with np.errstate(all="ignore"):
        pairs = [[one * other, one / other, other / one] for one, other in combinations(columns[:FACTORS], 2)]
        guesses = np.vstack([columns, *pairs])
        for column in columns[np.isnan(columns).any(axis=1)]:
            ratios = np.ma.masked_invalid(np.where(column != 0, column / guesses, np.nan))
            scale = ratios.mean(axis=1)
            fits = (ratios.count(axis=1) >= 2) & (np.ma.ptp(ratios, axis=1) < CLOSE * abs(scale)).filled(False)
            for guess in (guesses * scale.filled(0)[:, None])[fits]:
                column[:] = np.where(np.isnan(column), guess, column)
            columns = np.vstack([columns, column])
    return columns


def _follows(secret, numbers):
    by_sum = [(secret + numbers, secret), (secret - numbers, secret)]
    for wanted, error in (*by_sum, (secret / numbers,) * 2, (secret * numbers,) * 2):
        above = np.searchsorted(numbers, wanted - CLOSE * error).clip(max=len(numbers) - 1)
        # A secret that is lost in the rounding of two large numbers does not follow from them.
        if ((np.abs(numbers[above] - wanted) <= CLOSE * error) & (wanted < 1e3 * error)).any():
            return True
    return False

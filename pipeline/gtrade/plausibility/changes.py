"""Whether gross changes, in which 1.1 is a rise of 10%, were written as rates or percentages instead."""

import numpy as np

from gtrade.checks import stop
from gtrade.numerics.arrays import Floats

LEAST, MOST = 0.5, 5.0


def check_gross_changes(file: str, column: str, changes: Floats) -> None:
    """Stop if most changes would halve a price or a demand, or make it five times as large. 0 closes a market."""
    given = changes[(changes > 0) & (changes != 1)]
    for odd, written, meaning in ((given < LEAST, "0.1", "a fall of 90%"), (given >= MOST, "10", "a rise of 900%")):
        if 2 * np.count_nonzero(odd) > len(given):
            cause = f"{file}, column {column!r}: most changes are written like {written}, which is {meaning}"
            stop("shock-not-gross", cause, "Write 1.1 or +10% for a rise of 10%")

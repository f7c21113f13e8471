"""The numbers that a paper prints."""

from decimal import Decimal
from fractions import Fraction

import pandas as pd

from gtrade.shipped import shipped


def printed_values(paper: str) -> pd.DataFrame:
    """A paper's `printed.csv`, with each number as `text`, as a float (`printed`), and its rounding as `tolerance`.

    `needs` is none, public or confidential. `flag` is target, misprint, repeat, chosen or empty. `rival` is what the
    paper prints for the same quantity under its other model.
    """
    listed = pd.read_csv(shipped(f"gtrade/papers/{paper}/printed.csv"), dtype=str, na_filter=False)
    text = listed["printed"]
    return listed.assign(
        printed=text.map(_number), text=text, tolerance=text.map(rounding), rival=listed["rival"].map(_number)
    )


def rounding(text: str) -> float:
    """Half a unit of the last printed digit. A fraction is exact, and ~0.25, "about a quarter", has one digit."""
    if "/" in text:
        return 0.0
    number = Decimal(text.lstrip("~"))
    return 0.5 * 10.0 ** (number.adjusted() if text[0] == "~" else int(number.as_tuple().exponent))


def _number(text: str) -> float:
    return float(Fraction(text.lstrip("~"))) if text else float("nan")

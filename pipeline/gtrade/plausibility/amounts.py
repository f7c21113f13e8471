"""Whether amounts of money fit each other: one unit, and the identities of a firm's accounts."""

import numpy as np
from numpy.typing import ArrayLike

from gtrade.checks import Notice, notify, warn
from gtrade.numerics.arrays import Bools, Floats, Ints

TOO_SMALL, TOO_LARGE = 0.002, 5.0
"""A part of sales that is a thousand times too small cannot pass 0.001 of them."""
SURELY_TOO_LARGE = 50.0
ENOUGH_FIRMS = 30
"""With fewer, a tiny ratio may be chance, so it only warns."""
FAR_APART = 30.0
BROKEN_VALUE = 0.1
ROUNDING = 1.01
JUMP, SURE_JUMP = 3.0, 100.0
PLACEHOLDER_SHARE = 0.05
_ONE_UNIT = "Put all amounts in one money unit"


def check_part(part: str, parts: ArrayLike, whole: str, wholes: ArrayLike, *, within: bool = True) -> None:
    """Judge an amount of each firm against a larger one, such as its exports against its sales.

    They must be in one unit. If it lies `within` the other, it cannot be above it.
    """
    parts, wholes = np.asarray(parts, dtype=float), np.asarray(wholes, dtype=float)
    both = (parts > 0) & (wholes > 0)
    parts, wholes = parts[both], wholes[both]
    if not len(parts):
        return
    ratio, above = parts.sum() / wholes.sum(), parts > ROUNDING * wholes
    most, share = 2 * above.sum() > len(above), float(parts[above].sum() / parts.sum())
    if ratio < TOO_SMALL or (ratio > TOO_LARGE and most):
        cause = f"{_capital(part)} are {_times(ratio)} {whole}, among the firms that have both"
        sure = len(parts) >= ENOUGH_FIRMS if ratio < 1 else within or ratio > SURELY_TOO_LARGE
        notify(Notice("money-units", cause, _ONE_UNIT, 1.0, stops=bool(sure)))
    elif share > BROKEN_VALUE and (within or ratio > TOO_LARGE or most):
        cause = f"{_capital(part)} are above {whole} for {above.mean():.0%} of the firms that have both"
        remedy = "Check that the columns are not swapped, and that they have one money unit and one year"
        notify(Notice("identity-broken", cause, remedy, share, stops=bool(within and most and above.sum() >= 3)))


def check_alike(one: str, ones: ArrayLike, other: str, others: ArrayLike, usual: float = 1.0) -> None:
    """Two amounts whose ratio should be near the `usual` one, such as exports in the accounts and at customs."""
    ones, others = np.asarray(ones, dtype=float), np.asarray(others, dtype=float)
    both = (ones > 0) & (others > 0)
    ratio = float(np.median(ones[both] / others[both])) if both.any() else usual
    if not 1 / FAR_APART < ratio / usual < FAR_APART:
        warn("money-units", f"{_capital(one)} are typically {_times(ratio)} {other}", _ONE_UNIT, 1.0)


def check_jumps(what: str, values: Floats, year: Ints, continues: Bools) -> None:
    """A unit that changes between years. `continues` marks rows that follow the same firm's row of an earlier year."""
    later = np.flatnonzero(continues)
    change, when = values[later] / values[later - 1], year[later]
    for this in np.unique(when):
        changes = change[when == this]
        if len(changes) >= 3 and (size := max(ratio := float(np.median(changes)), 1 / ratio)) > JUMP:
            cause = f"In {this}, the median firm has {_times(ratio)} the {what} that it had before"
            share = float(values[year >= this].sum() / values.sum())
            notify(Notice("money-units", cause, f"{_ONE_UNIT}, in all years", share, stops=size > SURE_JUMP))


def check_placeholders(table: str, column: str, values: ArrayLike) -> None:
    """Surveys write 99999999 for a missing amount, which then is the largest of all."""
    values = np.asarray(values, dtype=float)
    largest = np.fmax.reduce(values, initial=0)
    if largest >= 99_999 and set(f"{largest:.0f}") == {"9"}:
        share = largest * np.count_nonzero(values == largest) / values[values > 0].sum()
        if share > PLACEHOLDER_SHARE:
            cause = f"In the table {table!r}, the largest {column!r} is all nines, as a mark for a missing amount is"
            warn("placeholder-amounts", cause, "Leave missing amounts empty", share)


def _times(ratio: float) -> str:
    """To one digit, which says enough and gives no firm's figure away."""
    rounded = float(f"{max(ratio, 1 / ratio):.1g}")
    return f"about {rounded:,.0f} times" if ratio > 1 else f"about 1/{rounded:,.0f} of"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]

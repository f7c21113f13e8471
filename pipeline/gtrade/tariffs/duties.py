"""Duties as schedules write them: 2.5, 2.5%, Free, 1¢/kg. Only an ad valorem one is a number."""

import numpy as np
import pandas as pd

from gtrade.checks import stop, warn
from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.storage.tabular import problems_at

_NUMBER = r"^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?) ?(%?)$"
_FOOTNOTE = r"( \d+/)+$"
_FREE = r"(duty[ -])?free|exempt"
_BLANK = r"|na|n/a|n\.a\.|#n/a|<na>|nan|null|none|[-:–—]|\.{1,3}"
_SPECIFIC = r"\d.*([¢$€£¥/+]| per | each)|[$€£¥] ?\d|specific|compound"
STEEP = 2.0
"""A rate of 200%. Real schedules have few such lines, and a schedule in percent has little else."""
STEEP_LINES = 0.1


def read_duties(records: pd.DataFrame, column: str, heading: str, *, any_text: bool = False) -> Floats:
    """Each record's rate as a fraction; NaN where it is blank, specific or compound.

    The unit is that of our name for the `column`, unless the cell has a percent sign. With `any_text`, a cell that
    is no duty at all counts as blank.
    """
    cells = records[column].array
    text = pd.Series([*cells.categories, ""], dtype=str).str.lower().str.replace("−", "-")
    text = text.str.replace(_FOOTNOTE, "", regex=True).mask(lambda text: text.str.fullmatch(_FREE), "0")
    number, sign = (part for _, part in text.str.extract(_NUMBER).items())
    written = number.str.replace(",", ".").astype(float).to_numpy()[cells.codes]
    marked = (sign == "%").to_numpy()[cells.codes]
    percent = column.endswith("_percent")
    rates: Floats = written / np.where(marked | percent, 100, 1)

    understood = number.notna() | text.str.fullmatch(_BLANK) | text.str.count(_SPECIFIC).gt(0) | any_text
    garbled, impossible = ~understood.to_numpy()[cells.codes], np.isinf(rates) | (rates <= -1)
    problems = problems_at(records[garbled], heading, "this is not a rate", "Correct the cell, or leave it empty")
    remedy = "Check the unit: `rate` and `add` are fractions"
    problems += problems_at(records[impossible], heading, "this is infinite, or -100% or less", remedy)
    if problems:
        raise InputError(*problems)
    _check_unit(np.abs(written[~marked & (np.abs(written) > 0)]), percent, records["file"].iloc[0], heading)
    return rates


def _check_unit(written: Floats, percent: bool, file: str, heading: str) -> None:
    """The heading decides the unit. Numbers that belie it are never converted, only reported."""
    if not written.size:
        return
    place = f"In {file}, the column {heading!r}"
    if percent and written.max() < 1:
        cause = f"{place} is in percent, but no rate reaches 1%"
        warn("tariff-units", cause, "If 0.1 means 10%, head the column `rate`")
    elif not percent and (np.mean(written >= STEEP) > STEEP_LINES or np.median(written) > 1):
        cause = f"{place} holds fractions, so its rates reach {written.max():,.0%}"
        (stop if written.max() >= STEEP else warn)("tariff-units", cause, "If 10 means 10%, head it `rate_percent`")

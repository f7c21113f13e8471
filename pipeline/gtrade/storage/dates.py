"""The year in a cell, however its date is written."""

import re

_YEAR, _MONTH, _DAY = r"((?:19|20)\d\d)", r"(?:0[1-9]|1[0-2])", r"[0-3]\d"
YEARLY_TOTAL = rf"{_YEAR}52"
"""Eurostat's period for a whole year."""
_FORMS = [
    r"(\d{1,2}|[12]\d{3})",
    rf"{_YEAR}{_MONTH}(?:{_DAY}(?:T?\d{{6}})?)?",
    rf"(?:[0-3]?\d)?{_DAY}{_YEAR}",
    YEARLY_TOTAL,
    r"\d\d?[- ]?[^\W\d]{3,9}\.?[- ]?(\d\d)",
]


def year_in(text: str) -> int | None:
    """2005 for 2005, 05, 2,005, 200501, 20051231, 31dec2005, 2005q4 or 31/12/2005. Two digits mean 1950 to 2049."""
    grouped = re.fullmatch(r"(\d{1,3}(?:[ ,.]\d{3})+)(?:[.,]0{1,2})?", text)
    number = re.sub(r"\D", "", grouped[1]) if grouped else re.sub(r"^(\d+)[.,]0+$", r"\1", text)
    found = next(filter(None, (re.fullmatch(form, number) for form in _FORMS)), None)
    years = {found[1]} if found else set(re.findall(rf"(?<!\d){_YEAR}(?!\d)", text))
    if len(years) != 1:
        return None
    year = int(years.pop())
    return year + (2000 if year < 50 else 1900 if year < 100 else 0)

"""Identifiers: reading them, telling when they are damaged, and matching them across tables."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gtrade.storage.labels import categorical, distinct
from gtrade.storage.raw import Cells, Fault, Parsed
from gtrade.storage.text import MISSING, words_matching

_EXPORT_AGAIN = "Export the column again from its source, as text"


def read_identifiers(cells: Cells, labels: Mapping[Any, str], leading_zeros: str | None) -> Parsed:
    """Identifiers as text, without what a program added by taking them for numbers."""
    # Two firms may share a name, so labels that repeat are not identifiers.
    codes, text = distinct(cells, labels if len(set(labels.values())) == len(labels) else {})
    if not isinstance(cells, list) and pa.types.is_integer(cells.type) and not labels and not cells.null_count:
        return Parsed(pd.Categorical.from_codes(codes, text[:-1], validate=False), np.zeros(len(codes), dtype=bool))
    text = text.mask((text == "NA") | words_matching(text, MISSING), "")
    faults = [_rounded_by_type(cells, text)]
    styled = ~text.str.isalnum()
    odd = text[styled].str.replace(r"^(\d+)[.,]0{1,2}$|^(\d+)[.,]0{4,}$|^(0\d*|\d{4,})[.,]000$", r"\1\2\3", regex=True)
    grouped = odd.str.fullmatch(r"\d{1,3}((,\d{3})+(\.0+)?|( \d{3})+)")
    odd[grouped] = odd[grouped].str.replace(r"\.0+$|\D", "", regex=True)
    text[styled] = odd
    faults.append(_restore_exponents(text, styled))
    if leading_zeros is None:
        faults.append(_spelled_two_ways(text))
    elif leading_zeros == "ignore":
        text = longest_spelling(text)
    return categorical(codes, text, faults)


def positions(identifiers: pd.Series, known: pd.Index | pd.Series) -> np.ndarray:
    """Where each identifier stands among the distinct `known` ones, or -1. Lost leading zeros do not matter."""
    identifiers = identifiers.astype("category")
    wanted, known = pd.Series(identifiers.cat.categories, dtype=str), pd.Series(known.array).astype(str)
    found = _index_in(wanted, known)
    if (lost := found < 0).any():
        bare = _without_zeros(known)
        found[lost] = _index_in(_without_zeros(wanted[lost]), bare.mask(bare.duplicated(keep=False)))
    return np.append(found, np.int32(-1))[identifiers.array.codes]


def longest_spelling(identifiers: pd.Series) -> pd.Series:
    """Each identifier with as many leading zeros as any of its spellings has."""
    bare = _without_zeros(identifiers)
    by_length = identifiers.str.len().sort_values(ascending=False, kind="stable").index
    longest = by_length[~bare[by_length].duplicated()]
    return pd.Series(identifiers[longest].array.take(_index_in(bare, bare[longest])), identifiers.index)


def _index_in(wanted: pd.Series, known: pd.Series) -> np.ndarray:
    found = pc.index_in(pa.array(wanted, pa.large_string()), pa.array(known, pa.large_string()))
    return np.array(found.fill_null(-1), dtype=np.int32)


def _without_zeros(identifiers: pd.Series) -> pd.Series:
    bare = identifiers.str.lstrip("0")
    return identifiers.mask(identifiers.str.isdigit(), bare.mask(bare == "", "0"))


def _spelled_two_ways(text: pd.Series) -> Fault:
    clash = np.zeros(len(text), dtype=bool)
    if text.str.startswith("0").any() and text[text != ""].str.len().nunique() > 1:
        clash = (longest_spelling(text) != text).to_numpy()
    cause = "this identifier also appears with more leading zeros, so it could be the same firm or another"
    return Fault(clash, cause, "Set the table's `leading_zeros` to ignore (same firm) or keep (another)")


def _rounded_by_type(cells: Cells, text: pd.Series) -> Fault:
    bits = 0 if isinstance(cells, list) or not pa.types.is_floating(cells.type) else cells.type.bit_width
    exact_to = {16: 2**11, 32: 2**24, 64: 2**53}.get(bits, 0)
    rounded = (pd.to_numeric(text, errors="coerce").abs() > exact_to).to_numpy() if bits else np.zeros(len(text), bool)
    cause = f"identifiers are stored as float{bits}, which has rounded those above {exact_to:,}"
    return Fault(rounded, cause, _EXPORT_AGAIN)


def _restore_exponents(text: pd.Series, styled: pd.Series) -> Fault:
    """Write out 1e+05, in place. R writes the odd round number so; a spreadsheet's 1.23457E+11 has lost digits."""
    written = text[styled][lambda odd: odd.str.fullmatch(r"\d([.,]\d+)?[eE]\+\d{1,2}")]
    numbers = [Decimal(cell.replace(",", ".")) for cell in written]
    padded = written[[int(number.as_tuple().exponent) > 0 for number in numbers]]
    by_r = len(padded) <= max(2, len(text) // 100) and padded.str.contains("e").all()
    text[written.index] = [str(int(number)) for number in numbers]
    rounded = text.index.isin([] if by_r else padded.index)
    return Fault(rounded, "identifiers in scientific notation have lost their last digits", _EXPORT_AGAIN)

"""Columns of codes and names. Each distinct cell is cleaned once, however often it recurs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gtrade.storage.raw import Cells, Fault, Parsed, cell_text


def distinct(cells: Cells, labels: Mapping[Any, str]) -> tuple[np.ndarray, pd.Series]:
    """Each cell's position among the column's distinct cells, and those as trimmed text. Blank is ''."""
    if isinstance(cells, list):
        cells = pa.chunked_array([[cell_text(cell) for cell in cells]], pa.string())
    if pa.types.is_null(cells.type):
        cells = cells.cast(pa.string())
    encoded = cells.unify_dictionaries() if pa.types.is_dictionary(cells.type) else cells.dictionary_encode()
    if not len(encoded):
        return np.empty(0, np.int32), pd.Series([""], dtype=str)
    values = encoded.chunks[-1].dictionary
    codes = np.concatenate(
        [chunk.indices.cast(pa.int32()).fill_null(len(values)).to_numpy() for chunk in encoded.chunks]
    )
    if _labels_are_the_values(labels):
        values = pa.array([labels.get(value, cell_text(value)) for value in values.to_pylist()], pa.string())
    text = pa.concat_arrays([_as_text(values), pa.array([""])]).fill_null("")
    text = pc.utf8_trim(pc.utf8_trim_whitespace(text), "\ufeff\u200b\x1a")
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.utf8_normalize(text, "NFKC")
    text = pd.Series(text, dtype=str)
    # ="0123" and '0123 are how people make a spreadsheet keep the zeros.
    guarded = text.str.startswith(("=", "'"))
    text[guarded] = text[guarded].str.replace(r"""^="(.*)"$|^'([^']*)'?$""", r"\1\2", regex=True)
    return codes, text


def categorical(codes: np.ndarray, text: pd.Series, faults: list[Fault] | None = None) -> Parsed:
    """The column, with cells that were cleaned to the same text merged. `faults` mark distinct cells."""
    merged, categories = pd.factorize(text.mask(text == ""))
    codes_now = merged.astype(np.int32)[codes]
    values = pd.Categorical.from_codes(codes_now, categories, validate=False)
    cause = "the text seems to be in an encoding other than UTF-8 or Western European"
    garbled = text.str.contains("[\x80-\xff\u2018-\u203a\ufffd]{4}").to_numpy()
    faults = [*(faults or []), Fault(garbled, cause, "Name it in the table's `encoding` setting")]
    found = [Fault(fault.where[codes], fault.cause, fault.remedy) for fault in faults if fault.where.any()]
    return Parsed(values, codes_now < 0, found)


def read_text(cells: Cells, labels: Mapping[Any, str]) -> Parsed:
    """Codes or names. NA stays text: it is Namibia."""
    codes, text = distinct(cells, labels)
    # A spreadsheet may show the code 15 as 1.5E+01. Only short codes are safe from its rounding.
    exponent = text.str.fullmatch(r"\d(\.\d+)?[eE]\+0[0-5]")
    text[exponent] = [cell_text(float(cell)) for cell in text[exponent]]
    # A program that took whole codes for floats ends every one of them in .0.
    if not text.str.contains(r"\d[.,]\d*[1-9]").any():
        text = text.str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    dates = text.str.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?").to_numpy() & isinstance(cells, list)
    cause, remedy = "the spreadsheet has turned a code into a date", "Import the column as text from its source"
    return categorical(codes, text, [Fault(dates, cause, remedy)])


def read_years(cells: Cells, labels: Mapping[Any, str]) -> Parsed:
    """Years, from 2005, 2005.0, a date in 2005, or 05. Two digits mean 1950 to 2049."""
    codes, text = distinct(cells, labels)
    plain = text.str.replace(r"^([12])[ ,.\xa0\u202f](\d{3})([.,]0+)?$", r"\1\2", regex=True)
    forms = r"^(\d{1,2}|[12]\d{3})(?:[.,]0+)?$|^([12]\d{3})[-/]\d\d?[-/]\d\d?\b|^\d\d?[-/.]\d\d?[-/.]([12]\d{3})\b"
    found = plain.str.extract(forms).astype(float).max(axis=1).to_numpy()
    years = np.nan_to_num(found + np.select([found < 50, found < 100], [2000, 1900], 0)).astype(np.int64)
    blank = text.isin(["", "NA", "."]).to_numpy()
    faults = np.isnan(found) & ~blank
    return Parsed(years[codes], blank[codes], [Fault(faults[codes], "this is not a year", "Write it like 2005")])


def _labels_are_the_values(labels: Mapping[Any, str]) -> bool:
    """Stata's `encode` numbers text from 1 and keeps it as labels. Other labels only describe a real code."""
    keys = sorted(key for key in labels if not isinstance(key, str))
    return bool(keys) and keys[0] in (0, 1) and keys[-1] - keys[0] == len(keys) - 1


def _as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type):
        numbers = values.to_numpy(zero_copy_only=False)
        whole = (numbers == np.trunc(numbers)) & (np.abs(numbers) < 2.0**63)
        integers = pa.array(np.where(whole, numbers, 0).astype(np.int64)).cast(pa.string())
        return pc.if_else(pa.array(np.isnan(numbers)), "", pc.if_else(whole, integers, values.cast(pa.string())))
    return values.cast(pa.string())

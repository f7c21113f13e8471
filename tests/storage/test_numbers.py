import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtrade.storage.numbers import file_mark, read_numbers


def parse(cells, separator=";"):
    """The numbers, or None if any cell is refused."""
    reading = read_numbers(pa.chunked_array([cells], pa.string()))
    parsed = reading.settle(reading.mark or file_mark([reading], separator))
    return None if any(fault.where.any() for fault in parsed.faults) else parsed.values.tolist()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1 234,5", 1234.5), ("1.234.567", 1234567), ("1'234.5", 1234.5), ("12,34,567", 1234567), ("(12)", -12),
        ("12-", -12), ("−3", -3), ("$1,234.50", 1234.5), ("-$5", -5), ("1,5E+03", 1500), ("12.5 %", 0.125),
        (" - ", 0), (".5", 0.5), ("0,123", 0.123), ("+7", 7),
    ],
)  # fmt: skip
def test_styles(cell, value):
    assert parse([cell]) == [value]


@pytest.mark.parametrize("cell", ["1,2,3", "1 2", "0x10", "1e999", "--1", "12 kg", "1.2.3", "<5"])
def test_what_is_not_a_number_is_refused(cell):
    assert parse([cell]) is None


def test_other_cells_settle_an_ambiguous_one():
    assert parse(["1,234"]) is None
    assert parse(["1,234"], ",") is None
    assert parse(["1,234", "56"], ",") == [1234, 56]
    assert parse(["1.234"], ",") == [1.234]
    assert parse(["1,234", "2,5"]) == [1.234, 2.5]
    assert parse(["1,234", "2.5"]) == [1234, 2.5]
    assert parse(["1,234", "5678"]) == [1.234, 5678]
    assert parse(["1.230", "15"]) == [1230, 15]


def test_missing_values_are_blank():
    assert np.isnan(parse(["", "NA", ".", ".a", "#N/A", None])).all()


@given(
    values=st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=8),
    decimals=st.integers(0, 5),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("'", ".")]),
)
def test_a_column_in_any_one_style_is_read_right_or_refused_as_ambiguous(values, decimals, marks):
    cells = [f"{value:,.{decimals}f}".translate({ord(","): marks[0], ord("."): marks[1]}) for value in values]
    found = parse(cells)
    if found is None:
        assert decimals in (0, 3)
    else:
        assert found == [float(f"{value:.{decimals}f}") for value in values]


@given(st.lists(st.text("0123456789.,-+eE ()%$'", max_size=8), max_size=4))
def test_fuzzed_cells_give_finite_numbers_blanks_or_a_refusal(cells):
    found = parse(cells)
    assert found is None or (len(found) == len(cells) and not np.isinf(found).any())

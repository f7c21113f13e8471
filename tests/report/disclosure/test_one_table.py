import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from gtrade.report.disclosure import releasable, suppression
from gtrade.report.output import Cells
from gtrade.settings.root import Disclosure

TABLE = pd.DataFrame(
    {
        "sector": list("abcde"),
        "sales": [50.0, 123456, 70, 60, 0],
        "n_firms": [2, 90, 5, 9, 0],
        "top_share": [0.6, 0.1, 0.3, 0.2, 0],
    }
)


def status(table, totals=(), **rule):
    return suppression(table, Cells("t", ["sales"], totals), Disclosure(**rule)).tolist()


def test_too_few_firms_or_a_dominant_one_is_suppressed():
    assert status(TABLE) == ["primary"] + ["released"] * 4
    assert status(TABLE, min_firms=6).count("primary") == 2
    assert status(TABLE, max_top_share=0.2).count("primary") == 3
    assert status(TABLE.assign(n_firms=np.nan)) == ["primary"] * 5


def test_a_total_needs_a_second_blank_which_is_not_an_empty_cell():
    assert status(TABLE, [[]]) == ["primary", "released", "released", "secondary", "released"]


def test_two_lone_firms_do_not_hide_each_other():
    assert status(TABLE.assign(n_firms=[1, 90, 1, 9, 0]), [[]]).count("secondary") == 1


def test_what_leaves_is_blanked_rounded_and_without_top_shares():
    rule, cells = Disclosure(significant_digits=4), Cells("t", ["sales"])
    released = releasable(TABLE, cells, suppression(TABLE, cells, rule), rule)
    assert list(released) == ["sector", "sales", "suppressed"]
    assert np.isnan(released["sales"][0]) and released["sales"][1] == 123500


@given(st.lists(st.sampled_from([1, 9, 9, 9]), min_size=16, max_size=16))
def test_row_and_column_totals_pin_down_no_primary_cell(counts):
    table = pd.DataFrame({"row": np.repeat(range(4), 4), "column": np.tile(range(4), 4), "n_firms": counts})
    table = table.assign(sales=np.arange(10.0, 26), top_share=1 / table["n_firms"])
    found = np.array(status(table, [["row"], ["column"]]))
    sums = np.vstack([table[side] == value for side in ("row", "column") for value in range(4)]).astype(float)
    bounds = [
        (value, value) if state == "released" else (0, None) for value, state in zip(table["sales"], found, strict=True)
    ]
    for cell in np.eye(16)[found == "primary"]:
        low, high = (
            sign * linprog(sign * cell, A_eq=sums, b_eq=sums @ table["sales"], bounds=bounds).fun for sign in (1, -1)
        )
        assert high - low > 1

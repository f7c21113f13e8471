import csv
import io
from dataclasses import asdict

import pandas as pd

from gtrade.replication.page import Exhibit, Paper, render
from gtrade.report.figures import panels, save
from gtrade.report.tables import Table

TEXT = r"=1+1 <b>|50% & $\input{x}$ _y_"
TABLE = Table(TEXT, pd.DataFrame({TEXT: [TEXT, None], "n": [1234, -5], "x": [-1e-9, float("nan")]}), TEXT)


def test_numbers_are_formatted_and_gaps_stay_blank():
    assert [row[1:] for row in TABLE.printed().rows] == [["1,234", "0.00"], ["-5", ""]]


def test_a_spreadsheet_runs_nothing():
    header, first, second = csv.reader(io.StringIO(TABLE.csv()))
    assert header[0] == first[0] == f"'{TEXT}"
    assert second[1] == "-5"


def test_latex_and_markdown_run_nothing():
    assert r"\input" not in TABLE.printed().latex() and r"50\% \& \$" in TABLE.printed().latex()
    assert r"\<b\>\|50%" in TABLE.printed().markdown()


def test_the_page_runs_nothing():
    shown = asdict(TABLE.printed())
    made = {"rule": "r", "key": "0", "tables": [shown], "caption": TEXT, "synthetic": [TEXT], "inputs": [f"{TEXT} 0"]}
    made |= {"seconds": 1, "created": "2005-01-01", "confidential": False}
    page = render([Paper("p", TEXT, [Exhibit(TEXT, made, b"png")])], [shown, shown], [("key", TEXT, True)], [made])
    assert "<b>" not in page and "&lt;b&gt;" in page
    assert "http" not in page


def test_a_figure_takes_dollar_signs_and_is_the_same_twice(tmp_path):
    for name in "ab":
        figure, axes = panels()
        axes.set(title=r"$\nonsense$", xscale="log")
        save(figure, tmp_path / name, "Synthetic data: firms.")
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()

import csv
import io
from dataclasses import asdict

import pandas as pd
import pytest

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


def test_a_long_table_takes_several_floats_and_keeps_every_row():
    text = Table("Long", pd.DataFrame({"n": range(100)}), "Notes.").printed().latex()
    floats = text.split(r"\end{table}")[:-1]
    assert [part.count(r" \\") - 1 for part in floats] == [25] * 4
    assert text.count(r"\caption") == text.count("Notes.") == 1


@pytest.mark.parametrize(("label", "needs"), [("Côte d'Ivoire, ρ ≥ 1", False), ("中国", True), ("Đà Nẵng", True)])
def test_latex_says_when_it_needs_xelatex(label, needs):
    assert Table("", pd.DataFrame({"name": [label]})).printed().latex().startswith("% pdfLaTeX lacks") is needs


def test_jupyter_runs_nothing():
    assert "<b>|" not in TABLE.printed().html() and "&lt;b&gt;|" in TABLE.printed().html()

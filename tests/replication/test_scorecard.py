import pandas as pd
import pytest

from gtrade.papers.printed import printed_values
from gtrade.replication.papers import PAPERS
from gtrade.replication.scorecard import Evidence, score


@pytest.mark.parametrize(
    ("needs", "flag", "evidence", "verdict"),
    [
        ("none", "", Evidence({"GDP": 2.79}), "reproduced"),
        ("none", "", Evidence({"GDP": 2.80}), "differs"),
        ("none", "", Evidence({"GDP": None}), "not computed"),
        ("none", "misprint", Evidence({"GDP": 2.77}), "known misprint"),
        ("confidential", "", Evidence({"GDP": 2.77}, ["firms"], True), "needs confidential data"),
        ("confidential", "", Evidence({"GDP": 2.77}), "needs confidential data"),
        ("confidential", "", Evidence({"GDP": 2.77}, [], True), "reproduced"),
        ("confidential", "target", Evidence({"GDP": 2.77}, ["firms"], True), "target"),
        ("public", "", Evidence({"GDP": 2.77}, ["world table"]), "needs public data"),
    ],
)
def test_verdicts(needs, flag, evidence, verdict):
    printed = pd.DataFrame(
        [{"rule": "r", "item": "GDP", "printed": 2.77, "tolerance": 0.02, "needs": needs, "flag": flag}]
    )
    assert score(printed, {"r": evidence})["verdict"].tolist() == [verdict]


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.name)
def test_printed_values_belong_to_exhibits(paper):
    printed = printed_values(paper.name)
    assert set(printed["rule"]) <= {rule.name for rule in paper.exhibits}
    assert not printed.duplicated(["rule", "item"]).any()
    assert (printed["tolerance"] >= 0).all()
    assert set(printed["needs"]) <= {"none", "public", "confidential"}
    assert set(printed["flag"]) <= {"", "target", "misprint"}
    assert (printed["note"][printed["flag"] == "misprint"] != "").all()

import pandas as pd
import pytest

from gtrade.papers.printed import printed_values, rounding
from gtrade.replication.papers import PAPERS
from gtrade.replication.scorecard import Evidence, details, score, tally
from gtrade.replication.scorecard_plan import plan_scorecard
from gtrade.replication.steps.scorecard import is_the_papers
from gtrade.settings.root import load_settings
from gtrade.shipped import shipped
from tests.conftest import build

ROW = {"rule": "r", "item": "GDP", "printed": 2.77, "tolerance": 0.02, "needs": "none", "flag": "", "note": ""}


@pytest.mark.parametrize(
    ("row", "evidence", "verdict"),
    [
        ({}, Evidence({"GDP": 2.79}), "reproduced"),
        ({}, Evidence({"GDP": 2.80}), "differs"),
        ({}, Evidence({"GDP": 2.81}, errors={"GDP": 0.01}), "reproduced"),
        ({}, Evidence({"GDP": 2.82}, errors={"GDP": 0.01}), "differs"),
        ({}, Evidence({"GDP": 2.77}, errors={"GDP": 1.4}), "inconclusive"),
        ({"printed": 0.0}, Evidence({"GDP": 0.0}), "inconclusive"),
        ({"rival": 2.78}, Evidence({"GDP": 2.77}), "inconclusive"),
        ({"rival": 2.78}, Evidence({"GDP": 2.9}), "differs"),
        ({"rival": 2.8}, Evidence({"GDP": 2.77}), "reproduced"),
        ({"rival": float("nan")}, Evidence({"GDP": 2.77}), "reproduced"),
        ({}, Evidence({"GDP": None}), "not computed"),
        ({"flag": "misprint"}, Evidence({"GDP": 2.77}), "known misprint"),
        ({"flag": "repeat"}, Evidence({"GDP": 2.77}), "repeat"),
        ({"needs": "confidential"}, Evidence({"GDP": 2.77}, ["firms"], True), "needs confidential data"),
        ({"needs": "confidential"}, Evidence({"GDP": 2.77}), "needs confidential data"),
        ({"needs": "confidential"}, Evidence({"GDP": 2.77}, [], True), "reproduced"),
        ({"needs": "confidential"}, Evidence({"GDP": 2.77}, [], True, own=True), "own data"),
        ({"needs": "confidential", "flag": "target"}, Evidence({"GDP": 2.77}, ["firms"], True), "target"),
        ({"needs": "public"}, Evidence({"GDP": 2.77}, ["world table"]), "needs public data"),
    ],
)
def test_verdicts(row, evidence, verdict):
    assert score(pd.DataFrame([ROW | row]), {"r": evidence})["verdict"].tolist() == [verdict]


@pytest.mark.parametrize(
    ("text", "half_unit"),
    [("2.77", 0.005), ("0.030", 0.0005), ("-0.00", 0.005), ("46928", 0.5), ("2/3", 0), ("~0.25", 0.05), ("~18", 5)],
)
def test_rounding_follows_from_the_printed_digits(text, half_unit):
    assert rounding(text) == pytest.approx(half_unit)


def test_the_tables_show_gaps_mark_chosen_numbers_and_count_no_repeat():
    rows = [{"flag": "chosen"}, {"flag": "repeat"}, {"item": "Mean", "printed": 0.8, "needs": "confidential"}]
    scores = score(pd.DataFrame([ROW | row for row in rows]), {"r": Evidence({"GDP": 2.77, "Mean": 0.6})})
    shown = details("p", scores).frame
    assert shown["Gap, %"].tolist() == pytest.approx([0, 0, -25])
    assert shown["Verdict"][0] == "reproduced (used to choose the reading)"
    counted = tally(scores.assign(paper="p"))
    assert counted.frame.iloc[-1].to_dict() == {"Paper": "all", "Reproduced": 1, "Needs confidential data": 1}
    assert "1 were used to choose" in counted.notes


@pytest.mark.parametrize("paper", PAPERS, ids=lambda paper: paper.name)
def test_printed_values_belong_to_exhibits(paper):
    printed = printed_values(paper.name)
    assert set(printed["rule"]) <= {rule.name for rule in paper.exhibits}
    assert not printed.duplicated(["rule", "item"]).any()
    assert set(printed["needs"]) <= {"none", "public", "confidential"}
    assert set(printed["flag"]) <= {"", "target", "misprint", "repeat", "chosen"}
    assert (printed["note"][printed["flag"] == "misprint"] != "").all()


def test_a_users_files_count_as_the_papers_only_if_she_says_so():
    changes = {"firms.folder": shipped("data_synthetic/examples/firms")}
    sources = plan_scorecard(load_settings(["smoke"], changes)).arguments["sources"]
    assert (sources["shocks_table_3"], sources["advantage_table_3"]) == (["ingest_firms", "ingest_world"], [])
    vouched = plan_scorecard(load_settings(["smoke"], changes | {"scorecard.papers_data": "shocks"}))
    assert "shocks_table_3" not in vouched.arguments["sources"]


def test_the_public_data_are_recognised_and_others_are_not(real_data, tmp_path):
    def read(year, wdi):
        changes = {"world.file": real_data / "wiod" / f"wiot_{year}.RData", "shocks.growth.gdp": wdi}
        return build(tmp_path, ["ingest_world", "ingest_gdp"], changes).values()

    world, growth = read(2005, next((real_data / "growth").glob("API_*.csv")))
    assert is_the_papers(world, "France") and is_the_papers(growth, "FRA") and not is_the_papers(world, "DEU")
    assert not any(
        is_the_papers(other, "FRA") for other in read(2011, shipped("data_synthetic/examples/shocks/wdi.csv"))
    )

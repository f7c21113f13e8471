"""A results folder that commit 3242e92 wrote, from the example world and firms, opens whole."""

import zipfile
from pathlib import Path

import pandas as pd
import pytest

from gtrade import Artefact
from gtrade.shocks import counterfactual
from gtrade.shocks.frames import economy_from
from gtrade.storage.artefact import finished_artefacts

RULES = ["calibrate", "counterfactual", "harmonise", "ingest_firms", "ingest_world"]


@pytest.fixture
def stored(cli):
    with zipfile.ZipFile(Path(__file__).with_name("results_version_1.zip")) as archive:
        archive.extractall(cli.out)
    return {rule: finished_artefacts(cli.out / rule)[0] for rule in RULES}


def test_every_table_opens(stored):
    for artefact in stored.values():
        assert artefact.manifest["format_version"] == 1 and artefact.synthetic == artefact.warnings == []
        assert all(len(artefact.read(table).columns) for table in artefact.tables)
    firms = Artefact(stored["counterfactual"].folder).read("firms")
    assert firms["weight"] @ firms["growth"] == pytest.approx(stored["counterfactual"].summary["gdp"])


def test_a_stored_calibration_gives_the_stored_answer(stored):
    response = counterfactual(economy_from(stored["calibrate"].read), "world-tfp")
    assert response.gdp == pytest.approx(stored["counterfactual"].summary["gdp"], abs=1e-7)


def test_the_commands_read_it(cli, stored):
    assert cli.json("status", "calibrate")["stale"] >= 1
    index = pd.read_csv(Path(cli.json("export")["folder"]) / "exhibits.csv")
    assert f"counterfactual/{stored['counterfactual'].folder.name}" in index["folder"].tolist()

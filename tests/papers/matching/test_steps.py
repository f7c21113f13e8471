"""The rules, from files to exhibits."""

import csv
import json

import pytest
from pytest import approx

from gtrade.papers.matching.rules import rules
from gtrade.settings.root import load_settings
from gtrade.shipped import shipped
from gtrade.workflow.execute import execute
from gtrade.workflow.run import Run

EXAMPLES = shipped("data_synthetic/examples/matching")
QUICK = {
    "matching.estimation": {"search_points": 1, "starts": 1},
    "matching.trade_shares": EXAMPLES / "trade_shares.csv",
}


def build(folder, changes, names=None):
    """The exhibits' artefacts by name, built in this process."""
    settings = load_settings(changes=QUICK | changes)
    jobs = {rule.name: rule(settings) for rule in rules.exhibits if names is None or rule.name in names}
    run = Run(list(jobs.values()), folder)
    run.prepare()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for job in run.pending():
            execute(json.loads(run.note(job, "job").read_text(encoding="utf-8")), run.out / job.folder)
    return {name: run.artefact(job) for name, job in jobs.items()}


@pytest.fixture(scope="module")
def exhibits(tmp_path_factory):
    return build(tmp_path_factory.mktemp("results"), {"matching.scale": 0.05})


def test_every_printed_value_has_ours(exhibits):
    with shipped("gtrade/papers/matching/printed.csv").open(encoding="utf-8") as file:
        printed = list(csv.DictReader(file))
    assert printed and all(exhibits[row["rule"]].manifest["ours"][row["item"]] is not None for row in printed)


def test_cheaper_trade_lowers_the_labor_share_and_divides_workers(exhibits):
    changes = exhibits["matching"].summary["changes"]
    assert changes["import_share"] > 0 > changes["labor_share"]
    assert changes["real_wage_0"] > 0 > changes["real_wage_1"]
    iceberg, matching = (exhibits["matching_margins"].summary[shock] for shock in ("iceberg", "matching"))
    assert iceberg == approx(changes)
    assert iceberg["import_share"] == approx(matching["import_share"], rel=0.01)
    assert iceberg["market_entries"] > 2 * matching["market_entries"]


def test_cells_have_their_support_and_no_percentile(exhibits):
    for artefact in exhibits.values():
        assert bool(artefact.manifest["cells"]) == artefact.manifest["confidential"]
        for cells in artefact.manifest["cells"]:
            table = artefact.read(cells["table"])
            assert set(cells["values"]) <= set(table)
            assert table[["n_firms", "top_share"]].notna().all(axis=None)
            assert "buyers_percentile" not in set(table.get("statistic", []))


def test_errors_of_the_eases_come_through_the_delta_method_unchanged(exhibits):
    errors, ease = exhibits["estimate_matching"].summary["standard_errors"], exhibits["matching_figure_6"].read("ease")
    assert ease["standard_error"].tolist() == approx(
        [errors[f"lambda_{name}"] for name in ease["destination"]], rel=1e-5
    )


def test_a_table_of_moments_leaves_some_figures_to_the_model(tmp_path):
    built = build(tmp_path, {"matching.moments": EXAMPLES / "moments.csv"}, ["matching_figure_5", "matching_figure_8"])
    shares, sales = built["matching_figure_5"].read("shares"), built["matching_figure_8"].read("sales_in_hub")
    assert shares["data"].isna().all() and shares["model"].sum() == approx(1)
    assert sales["data"].isna().all() and sales["model"].min() == approx(1)


def test_estimating_from_the_command_line(cli):
    moments = EXAMPLES / "moments.csv"
    found = cli.json(
        "run", "estimate", "--model", "matching", "--moments", moments, "--set", "matching.estimation.starts=1"
    )
    assert 0 < found["standard_errors"]["gamma"] < found["parameters"]["gamma"] < 1
    assert found["parameters"]["theta"] == 4 and "theta" in found["fixed"]
    assert found["objective"] > 0 and not found["synthetic"]

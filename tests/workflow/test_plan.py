import ast
import re
import shutil
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from numba.extending import is_jitted

from gtrade import InputError
from gtrade.replication.catalogue import RULES
from gtrade.settings.root import Settings, fields, load_settings
from gtrade.settings.template import config_text
from gtrade.shipped import PACKAGE, shipped
from gtrade.workflow import fingerprints, source_code
from gtrade.workflow.jobs import with_ancestors
from gtrade.workflow.requests import request_of
from gtrade.workflow.unused import unused_settings


def keys(changes=None):
    return {job.rule: job.key for job in with_ancestors([RULES["counterfactual"](load_settings(changes=changes))])}


def rebuilt(before, after):
    return {rule for rule in after if before.get(rule) != after[rule]}


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"shocks.size": 0.2}, {"counterfactual"}),
        ({"shocks.model": "homogeneous"}, {"counterfactual"}),
        ({"shocks.rho": 4}, {"calibrate", "counterfactual"}),
        ({"shocks.final_imports": "direct"}, {"harmonise", "calibrate", "counterfactual"}),
        ({"shocks.rho": "3", "export.min_firms": 5}, set()),
    ],
)
def test_a_setting_rebuilds_exactly_what_depends_on_it(changes, rules):
    assert rebuilt(keys(), keys(changes)) == rules


def test_an_input_counts_by_its_content_not_its_place(tmp_path):
    example = shipped("data_synthetic/examples/firms")
    folder = shutil.copytree(example, tmp_path / "moved")
    before = keys({"firms.folder": example})
    assert keys({"firms.folder": folder}) == before
    with (folder / "exports.csv").open("a", encoding="utf-8") as file:
        file.write("\n")
    assert rebuilt(before, keys({"firms.folder": folder})) == {
        "ingest_firms",
        "harmonise",
        "calibrate",
        "counterfactual",
    }


@pytest.mark.parametrize(
    ("file", "rules"),
    [
        ("elementary.py", {"calibrate", "counterfactual"}),
        ("french_trade.csv", {"synthetic_firms", "ingest_firms", "harmonise", "calibrate", "counterfactual"}),
        ("disclosure.py", set()),
        ("figures.py", set()),
        ("scenario.py", {"counterfactual"}),
    ],
)
def test_an_edit_rebuilds_exactly_what_imports_it(monkeypatch, file, rules):
    before, read = keys(), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"\n" * (path.name == file))
    monkeypatch.setattr(source_code, "parsed", fresh := cache(source_code.parsed.__wrapped__))
    monkeypatch.setattr(fingerprints, "parsed", fresh)
    monkeypatch.setattr(fingerprints, "_scan", fingerprints._scan.__wrapped__)
    monkeypatch.setattr("gtrade.workflow.jobs.code_digests", fingerprints.code_digests.__wrapped__)
    assert rebuilt(before, keys()) == rules


def test_a_kernel_uses_nothing_of_another_file_but_its_kernels():
    """The cache would miss an edit to it."""
    texts = {path: path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py")}
    modules = {path: ast.parse(text) for path, text in texts.items() if "numerics.compiled" in text}
    functions = {
        path: [node for node in tree.body if isinstance(node, ast.FunctionDef)] for path, tree in modules.items()
    }
    kernels = {
        path: [
            f for f in found if re.search(r"kernel\(|loop\(|inlined|_exact", str([*map(ast.unparse, f.decorator_list)]))
        ]
        for path, found in functions.items()
    }
    assert any(kernels.values())
    for path, found in kernels.items():
        imports = [
            node for node in modules[path].body if isinstance(node, ast.ImportFrom) and node.module.startswith("gtrade")
        ]
        imported = {alias.asname or alias.name for node in imports for alias in node.names} - {"prange"}
        used = {node.id for f in found for line in f.body for node in ast.walk(line) if isinstance(node, ast.Name)}
        module = import_module(".".join(["gtrade", *path.relative_to(PACKAGE).with_suffix("").parts]))
        assert all(is_jitted(getattr(module, name)) for name in used & imported), path


def test_every_rule_and_setting_is_explained():
    assert all(rule.help for rule in RULES.values())
    assert [key for key, field in fields() if not field.description and not hasattr(field.default, "model_dump")] == []


def test_the_default_config_is_what_init_writes_and_changes_nothing():
    assert shipped("config/default.yaml").read_text(encoding="utf-8") == config_text(Settings())
    assert load_settings(["default"]) == Settings()


def test_the_report_names_only_the_settings_that_were_changed():
    assert RULES["report"](load_settings(changes={"shocks.rho": 4})).arguments["changed"] == ["shocks.rho"]


def test_paths_in_a_config_file_start_at_its_folder(tmp_path):
    (tmp_path / "my.yaml").write_text("world:\n  file: data/w.csv\n  home: NO\nshocks:\n", encoding="utf-8-sig")
    world = load_settings([tmp_path / "my.yaml"]).world
    assert (world.file, world.home) == (tmp_path.resolve() / "data" / "w.csv", "NO")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shocks.rh": 2}, "Did you mean 'shocks.rho'"),
        ({"shock.rho": 2}, "Did you mean 'shocks.rho'"),
        ({"shocks.rho": 1}, "shocks.rho is 1: input should be greater than 1"),
        ({"shocks.eta": "nan"}, "finite"),
        ({"shocks.model": "x"}, "'baseline', 'homogeneous' or 'sectoral'"),
        ({"world.file": "wiod2013:1990"}, "1995 to 2011"),
    ],
)
def test_a_bad_setting_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        load_settings(changes=changes)


def test_the_replication_page_maps_every_exhibit():
    page = shipped("docs/replication.md").read_text(encoding="utf-8")
    assert [rule.name for rule in RULES.values() if rule.exhibit and f"`{rule.command}`" not in page] == []


def test_a_setting_that_is_a_mapping_is_seen_to_decide_a_job():
    key, rule = "firms.tables.firms.columns", RULES["ingest_firms"]
    settings = Settings().updated(
        {"firms.folder": shipped("data_synthetic/examples/firms"), key: {"sales": "turnover"}}
    )
    assert request_of(rule(settings))["settings"][key] == {"sales": "turnover"}
    assert unused_settings(rule, settings) == []
    assert [key in notice.cause for notice in unused_settings(RULES["ingest_world"], settings)] == [False, True]

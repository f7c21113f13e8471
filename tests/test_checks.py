"""Warnings and stops, in Python and on their way through the pipeline."""

import json

import pytest

import gtrade
from gtrade.checks import stop, warn
from gtrade.plausibility.sizes import check_size
from gtrade.settings.root import fields, load_settings
from gtrade.settings.sizes import parse_size
from gtrade.shipped import shipped
from tests.conftest import build

EXAMPLES = shipped("data_synthetic/examples")


def test_a_warning_has_its_parts_and_points_at_the_users_line():
    with pytest.warns(gtrade.GtradeWarning) as caught:
        warn("a-code", "Much was dropped", "Look at it", share=0.25)
    assert str(caught[0].message) == "[a-code] Much was dropped (25.0% of value). Look at it."
    assert caught[0].filename == __file__ and caught[0].message.notice.share == 0.25


def test_a_stop_raises_unless_its_own_code_is_accepted():
    with gtrade.accepting("another"), pytest.raises(gtrade.InputError, match=r"gtrade.accepting\('a-code'\)"):
        stop("a-code", "This cannot be right", "Mend it")
    with gtrade.accepting("a-code"), pytest.warns(gtrade.GtradeWarning, match="cannot be right"):
        stop("a-code", "This cannot be right", "Mend it")


@pytest.mark.parametrize(
    ("given", "size"), [("10%", 0.1), (" +0.7 %", 0.007), ("−5%", -0.05), (0.1, 0.1), ("1e-2", 0.01)]
)
def test_a_size_may_be_a_percentage(given, size):
    assert parse_size(given) == size


@pytest.mark.parametrize("given", ["ten", "%", "nan", "1e9999999%", float("inf"), True, None, "10%%"])
def test_anything_else_is_no_size(given):
    with pytest.raises(gtrade.InputError, match=r"such as 0\.1 or 10%"):
        parse_size(given)


def test_every_setting_that_is_a_size_takes_a_percentage():
    keys = [key for key, _ in fields() if key.endswith((".size", "_cut"))]
    assert len(keys) >= 4 and load_settings(changes=dict.fromkeys(keys, "7%")).changed() == dict.fromkeys(keys, 0.07)


def test_a_size_of_ten_stops():
    with pytest.raises(gtrade.InputError, match=r"\+1,000%.*write 10% or 0.1"):
        check_size(10)


def test_a_stop_passes_downstream_and_holds_even_when_nothing_is_rebuilt(cli, tmp_path):
    firms = tmp_path / "firms"
    firms.mkdir()
    for path in (EXAMPLES / "firms").iterdir():
        text = path.read_text(encoding="utf-8").replace("sales,value_added", "value_added,sales")
        (firms / path.name).write_text(text, encoding="utf-8")
    inputs = {"world.file": EXAMPLES / "world.csv", "firms.folder": firms}
    with pytest.raises(gtrade.InputError, match=r"checks\.accept=") as stopped:
        build(cli.out, ["harmonise"], inputs)
    codes = [str(problem).rpartition("=")[2].rstrip(".") for problem in stopped.value.problems]
    built = build(cli.out, ["harmonise"], inputs | {"checks.accept": codes})["harmonise"]
    assert set(codes) <= {notice.code for notice in built.warnings}

    command = "run", "harmonise", "--world", inputs["world.file"], "--firms", firms
    accept = "--set", f"checks.accept={','.join(codes)}"
    assert codes[0] in cli(*command, status=2).stderr
    assert cli(*command, *accept).stdout.strip().splitlines()[-1] == f"Warning: {built.warnings[-1]}"
    assert json.loads(cli(*command, *accept, "--json").stdout)["warnings"][0]["message"] == built.warnings[0].message

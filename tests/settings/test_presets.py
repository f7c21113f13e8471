import json
import re

import hypothesis
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtrade.checks import collecting
from gtrade.errors import InputError
from gtrade.settings.presets import BUNDLES
from gtrade.settings.root import Settings, load_settings
from gtrade.settings.shocks import ShocksSettings
from gtrade.settings.template import config_text
from gtrade.workflow.snakemake_config import read_request

# What the first release's `gtrade init` wrote of the settings that presets decide.
SPELT_OUT = "shocks: {eta: 1.0, phi: 1.0, frisch: 0.5, profits: fixed, gdp_weights: observed, final_imports: domestic}"


@pytest.fixture
def config(tmp_path):
    def write(text, name="my.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def under(settings, default):
    with collecting() as warnings:
        return settings.under(default).shocks, [warning.code for warning in warnings]


def test_the_standard_preset_is_the_defaults():
    assert BUNDLES["standard"].items() <= dict(ShocksSettings()).items()


@pytest.mark.parametrize("preset", BUNDLES)
def test_a_named_preset_wins_over_config_files_and_over_a_rules_default(config, preset):
    shocks, warnings = under(load_settings([config(SPELT_OUT)], {"shocks.preset": preset}), "paper")
    assert BUNDLES[preset].items() <= dict(shocks).items()
    assert (shocks.conventions.describe(), warnings) == (preset, [])


@pytest.mark.parametrize("order", [1, -1])
def test_a_named_preset_loses_to_the_command_line_in_any_order(order):
    changes = [("shocks.preset", "paper"), ("shocks.gdp_weights", "observed")][::order]
    one_by_one = Settings().updated(dict(changes[:1])).updated(dict(changes[1:]))
    for settings in (load_settings(changes=dict(changes)), one_by_one):
        assert settings.shocks.conventions.describe() == "paper, with gdp_weights=observed"


def test_a_preset_leaves_other_settings_alone_and_takes_its_own_away_with_it(config):
    assert load_settings([config("shocks: {frisch: 2}")], {"shocks.preset": "paper"}).shocks.frisch == 2
    assert load_settings([config("shocks: {preset: policy}")], {"shocks.preset": "paper"}).shocks.frisch == 0.5


def test_a_preset_in_a_file_wins_over_earlier_files_and_loses_to_its_own(config):
    files = [config(SPELT_OUT), config("shocks: {labor_markets: clear, preset: paper}", "later.yaml")]
    shocks, warnings = under(load_settings(files), "standard")
    assert (shocks.conventions.describe(), warnings) == ("paper, with labor_markets=clear", [])


def test_a_default_preset_yields_to_a_file_and_warns_only_of_a_mixture(config):
    settings = load_settings([config(SPELT_OUT)])
    shocks, warnings = under(settings, "paper")
    assert (shocks.gdp_weights, shocks.labor_markets, warnings) == ("observed", "slack", ["mixed-conventions"])
    assert under(settings, "standard")[1] == []
    shocks, warnings = under(load_settings([config(json.dumps({"shocks": BUNDLES["standard"]}))]), "paper")
    assert (shocks.conventions.describe(), warnings) == ("standard", [])


def test_a_default_preset_yields_in_silence_to_the_command_line_and_to_the_constructor():
    shocks, warnings = under(load_settings(changes={"shocks.gdp_weights": "observed"}), "paper")
    assert (shocks.gdp_weights, shocks.final_imports, warnings) == ("observed", "direct", [])
    made = Settings(shocks=ShocksSettings(wage_share=0.8)).updated({"seed": 1})
    assert under(made, "paper")[0].conventions.describe() == "paper, with wage_share=0.8"


CHOICES = {"preset": st.sampled_from(list(BUNDLES)), "gdp_weights": st.sampled_from(["observed", "model"])}
LAYERS = st.fixed_dictionaries({}, optional=CHOICES | {"frisch": st.sampled_from([0, 0.5, 2])})


@hypothesis.settings(max_examples=20)
@given(in_file=LAYERS, typed=LAYERS, default=st.sampled_from(list(BUNDLES)))
def test_what_the_user_gave_survives_snakemake_and_a_sweeps_copies(tmp_path_factory, in_file, typed, default):
    file, handed = (tmp_path_factory.getbasetemp() / name for name in ("config.json", "run.json"))
    file.write_text(json.dumps({"shocks": in_file}))
    settings = load_settings([file], {"shocks": typed})
    assert read_request([file], {"shocks": typed}).settings == settings
    handed.write_text(settings.model_dump_json())
    assert read_request([handed], {}).settings == settings
    assert under(settings.updated({"seed": 3}), default) == under(settings, default)

    named = typed.get("preset"), in_file.get("preset")
    layers = [BUNDLES[named[1] or default], in_file] if not named[0] else [in_file, BUNDLES[named[0]]]
    expected = dict(ShocksSettings()) | layers[0] | layers[1] | typed
    shocks, _ = under(settings, default)
    assert (shocks.gdp_weights, shocks.frisch) == (expected["gdp_weights"], expected["frisch"])


def test_init_writes_only_what_the_user_gave(config):
    settings = load_settings(changes={"shocks.preset": "paper", "shocks.gdp_weights": "observed", "seed": 4})
    text = config_text(settings)
    assert re.findall(r"(?m)^ *(\w+): ", text) == ["seed", "preset", "gdp_weights"]
    assert load_settings([config(text)]).changed() == settings.changed()


def test_every_line_of_init_can_be_uncommented(config):
    text = re.sub(r"(?m)^( *)# ", r"\1", config_text(Settings()))
    assert load_settings([config(text)], {"shocks.preset": "paper"}).shocks.conventions.describe() == "paper"


def test_runs_that_differ_only_after_the_calibration_share_it():
    later = {"preset": "paper", "labor_markets": "clear", "gdp_weights": "observed", "profits": "changing"}
    assert Settings().updated({"shocks": later}).shocks.calibration.describe() == "paper"
    assert Settings().updated({"shocks": later | {"deficits": "zero"}}).shocks.calibration.profits == "changing"


def test_a_convention_counts_as_changed_once_it_is_given():
    changed = load_settings(changes={"shocks.gdp_weights": "observed", "shocks.rho": 3, "seed": 2}).changed()
    assert changed == {"seed": 2, "shocks.gdp_weights": "observed"}


@pytest.mark.parametrize(("value", "message"), [({"preset": "papre"}, "'paper' or 'policy'"), (5, "shocks is 5")])
def test_a_bad_preset_is_named(value, message):
    with pytest.raises(InputError, match=message):
        load_settings(changes={"shocks": value})

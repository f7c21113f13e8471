"""The rules that answer a user's own question: the calibration and one counterfactual."""

from pathlib import Path
from typing import Any

from gtrade.papers.data.rules import DATA_FLAGS, harmonise
from gtrade.settings.root import Settings
from gtrade.settings.scenario import read_scenario
from gtrade.settings.shocks import shipped_scenarios
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet

rules = RuleSet("shocks", "Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)")

PRESET_FLAG = {"--preset": "shocks.preset"}
MODEL_FLAGS = {"--model": "shocks.model"} | PRESET_FLAG | DATA_FLAGS
SHOCK_FLAGS = {"--shock": "shocks.shock", "--size": "shocks.size"} | MODEL_FLAGS


def elasticities(s: Settings) -> dict[str, Any]:
    return s.shocks.model_dump(include={"rho", "sigma", "eta", "phi", "frisch"})


@rules.exhibit(SHOCK_FLAGS, mem_mb=1500, parallel=True)
def counterfactual(s: Settings) -> Job:
    """How home's GDP, its firms and every other country respond to a shock."""
    s = s.under("standard")
    shocks = s.shocks
    scenario = shocks.shock if isinstance(shocks.shock, Path) else shipped_scenarios().get(shocks.shock)
    if scenario:
        read_scenario(scenario)  # A malformed one should not wait for the calibration.
    change: dict[str, Any] = {"scenario": scenario} if scenario else {"shock": shocks.shock, "size": shocks.size}
    return Job(
        "steps.counterfactual:counterfactual",
        calibration=calibrate(s),
        model=shocks.model,
        gdp_weights=shocks.gdp_weights,
        profits=shocks.profits,
        **change,
    )


@rules.rule(MODEL_FLAGS, mem_mb=1500, parallel=True)
def calibrate(s: Settings) -> Job:
    """Rescale firms' shares to the world table, and remove the wedge between the data and the model."""
    s = s.under("standard")
    data = harmonise(s, s.shocks.model != "sectoral")
    return Job("steps.calibrate:calibrate", data=data, elasticities=elasticities(s), markups=s.shocks.markups)

"""Rules of the foreign-shocks model."""

from gtrade.plan.data import DATA_FLAGS, harmonise
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet

rules = RuleSet("shocks", "Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)")

MODEL_FLAGS = {"--model": "shocks.model"} | DATA_FLAGS
SHOCK_FLAGS = {"--shock": "shocks.shock", "--size": "shocks.size"} | MODEL_FLAGS


@rules.rule(SHOCK_FLAGS, exhibit=True)
def counterfactual(s: Settings) -> Job:
    """How home's GDP and each of its firms respond to a foreign shock."""
    shocks = s.shocks
    return Job(
        "shocks.counterfactual:counterfactual",
        calibration=calibrate(s),
        model=shocks.model,
        shock=shocks.shock,
        size=shocks.size,
        gdp_weights=shocks.gdp_weights,
    )


@rules.rule(MODEL_FLAGS)
def calibrate(s: Settings) -> Job:
    """Rescale firms' shares to the world table, and remove the wedge between the data and the model."""
    return Job(
        "shocks.calibrate:calibrate",
        data=harmonise(s, s.shocks.model != "sectoral"),
        elasticities=s.shocks.model_dump(include={"rho", "sigma", "eta", "phi", "frisch"}),
    )

"""Rules of the foreign-shocks model that read data and solve. Its exhibits are in `plan.shocks`."""

from pathlib import Path
from typing import Any

from gtrade.plan.data import DATA_FLAGS, WORLD_FLAGS, harmonise, ingest_world
from gtrade.plan.sweep import SWEEP_FLAGS, plan_sweep
from gtrade.settings.root import Settings
from gtrade.settings.scenario import read_scenario
from gtrade.settings.shocks import shipped_scenarios
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet
from gtrade.workflow.sources import generated, in_file, in_folder

rules = RuleSet("shocks", "Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)")

MODEL_FLAGS = {"--model": "shocks.model"} | DATA_FLAGS
SHOCK_FLAGS = {"--shock": "shocks.shock", "--size": "shocks.size"} | MODEL_FLAGS
TFP_FLAGS, GDP_FLAGS = {"--pwt": "shocks.growth.tfp"} | WORLD_FLAGS, {"--wdi": "shocks.growth.gdp"} | WORLD_FLAGS
PANEL_FLAGS = {"--trade-panel": "shocks.panel.folder"} | WORLD_FLAGS
REGRESSION_FLAGS = PANEL_FLAGS | GDP_FLAGS | DATA_FLAGS


def elasticities(s: Settings) -> dict[str, Any]:
    return s.shocks.model_dump(include={"rho", "sigma", "eta", "phi", "frisch"})


def baseline(s: Settings) -> Job:
    """The calibration that the exhibits start from, whichever model `counterfactual` is set to."""
    usual = s.shocks.model != "sectoral" and s.shocks.markups == "constant"
    return calibrate(s if usual else s.updated({"shocks.model": "baseline", "shocks.markups": "constant"}))


@rules.rule(SHOCK_FLAGS, exhibit=True)
def counterfactual(s: Settings) -> Job:
    """How home's GDP, its firms and every other country respond to a shock."""
    shocks = s.shocks
    scenario = shocks.shock if isinstance(shocks.shock, Path) else shipped_scenarios().get(shocks.shock)
    if scenario:
        read_scenario(scenario)  # A malformed one should not wait for the calibration.
    change: dict[str, Any] = {"scenario": scenario} if scenario else {"shock": shocks.shock, "size": shocks.size}
    return Job(
        "shocks.counterfactual:counterfactual",
        calibration=calibrate(s),
        model=shocks.model,
        gdp_weights=shocks.gdp_weights,
        profits=shocks.profits,
        **change,
    )


@rules.rule(MODEL_FLAGS)
def calibrate(s: Settings) -> Job:
    """Rescale firms' shares to the world table, and remove the wedge between the data and the model."""
    data = harmonise(s, s.shocks.model != "sectoral")
    return Job("shocks.calibrate:calibrate", data=data, elasticities=elasticities(s), markups=s.shocks.markups)


@rules.rule(SWEEP_FLAGS | SHOCK_FLAGS)
def sweep(s: Settings) -> Job:
    """Run a rule over any settings, years or home countries, with bands over synthetic draws."""
    return plan_sweep(s)


@rules.rule(DATA_FLAGS)
def world_shocks(s: Settings) -> Job:
    """Solve both 10% world shocks, with firms as they are and made equal."""
    return Job(
        "shocks.solves:world_shocks", calibration=baseline(s), data=harmonise(s), gdp_weights=s.shocks.gdp_weights
    )


@rules.rule(DATA_FLAGS)
def robust_shocks(s: Settings) -> Job:
    """Solve both world shocks under other elasticities, flexible markups and changing profits."""
    return Job(
        "shocks.solves:robust_shocks", data=harmonise(s), elasticities=elasticities(s), gdp_weights=s.shocks.gdp_weights
    )


@rules.rule(DATA_FLAGS)
def country_shocks(s: Settings) -> Job:
    """Solve a 10% productivity shock to each foreign country in turn."""
    return Job("shocks.derivatives:country_shocks", calibration=baseline(s), gdp_weights=s.shocks.gdp_weights)


@rules.rule(DATA_FLAGS)
def firm_elasticities(s: Settings) -> Job:
    """Every firm's exact elasticity to every country's productivity."""
    return Job("shocks.derivatives:firm_elasticities", calibration=baseline(s), gdp_weights=s.shocks.gdp_weights)


@rules.rule(WORLD_FLAGS)
def synthetic_growth(s: Settings) -> Job:
    """Generate countries' TFP and GDP growth, laid out like the Penn World Table and the WDI."""
    return Job("shocks.growth:generate", synthetic="countries' growth", world=ingest_world(s), seed=s.seed)


def _ingest_growth(s: Settings, series: str) -> Job:
    file, format = (getattr(s.shocks.growth, name) for name in (series, f"{series}_table"))
    source = in_file(file, format) if file else generated(synthetic_growth(s), series)
    return Job("shocks.growth:ingest", source=source, series=series, world=ingest_world(s), home=s.world.home)


@rules.rule(TFP_FLAGS, ingests=True)
def ingest_tfp(s: Settings) -> Job:
    """Read TFP growth from the Penn World Table, and fill the gaps."""
    return _ingest_growth(s, "tfp")


@rules.rule(GDP_FLAGS, ingests=True)
def ingest_gdp(s: Settings) -> Job:
    """Read real GDP growth from the World Development Indicators, and fill the gaps."""
    return _ingest_growth(s, "gdp")


@rules.rule(GDP_FLAGS)
def synthetic_trade_panel(s: Settings) -> Job:
    """Generate firms from 1995 to 2007, with entry, exit, trade partners, multinationals and planted coefficients."""
    return Job(
        "shocks.trade_panel:generate",
        synthetic="trade panel",
        world=ingest_world(s),
        home=s.world.home,
        gdp=ingest_gdp(s),
        places=s.shocks.panel.synthetic_firms,
        seed=s.seed,
    )


@rules.rule(PANEL_FLAGS, ingests=True)
def ingest_trade_panel(s: Settings) -> Job:
    """Read and clean the yearly accounts and foreign links that the regressions use, with a ledger."""
    panel = s.shocks.panel
    tables: dict[str, Any]
    if panel.folder is None:
        tables = {name: generated(synthetic_trade_panel(s), name) for name, _ in panel.tables}
    else:
        found = {name: in_folder(panel.folder, name, format, required=name == "firms") for name, format in panel.tables}
        tables = {name: source for name, source in found.items() if source}
    return Job("shocks.trade_panel:ingest", confidential=True, tables=tables, world=ingest_world(s), home=s.world.home)


@rules.rule(REGRESSION_FLAGS)
def size_regressions(s: Settings) -> Job:
    """Estimate every regression of Tables 1, A2 and A3, on the trade panel and in the model."""
    return Job("shocks.regressions:regress", panel=ingest_trade_panel(s), gdp=ingest_gdp(s), simulated=world_shocks(s))

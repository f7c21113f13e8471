"""Exhibits of the foreign-shocks model, in the report's order. They follow `counterfactual`, its headline."""

from gtrade.plan.data import DATA_FLAGS, WORLD_FLAGS, harmonise, ingest_world
from gtrade.plan.shocks_solves import (
    GDP_FLAGS,
    REGRESSION_FLAGS,
    TFP_FLAGS,
    baseline,
    country_shocks,
    elasticities,
    firm_elasticities,
    ingest_gdp,
    ingest_tfp,
    robust_shocks,
    rules,
    size_regressions,
    sweep,
    synthetic_trade_panel,
    world_shocks,
)
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_3(s: Settings) -> Job:
    """Table 3: GDP, the mean and the granular residual after 10% foreign shocks."""
    return Job("shocks.tables:table_3", solved=world_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_1(s: Settings) -> Job:
    """Figure 1: how much firms export and import."""
    return Job("shocks.figures:figure_1", data=harmonise(s))


@rules.rule(REGRESSION_FLAGS, exhibit=True)
def shocks_table_1(s: Settings) -> Job:
    """Table 1: sensitivity to foreign growth by firm size, in a panel and in the model."""
    return Job("shocks.regression_tables:table", estimates=size_regressions(s), name="1")


@rules.rule(exhibit=True)
def shocks_table_2(s: Settings) -> Job:
    """Table 2: the parameters."""
    return Job("shocks.tables:table_2", elasticities=elasticities(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_2(s: Settings) -> Job:
    """Figure 2: firms' responses to a world productivity shock."""
    return Job("shocks.figures:figure_2", solved=world_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_3(s: Settings) -> Job:
    """Figure 3: size and responsiveness by trade status."""
    return Job("shocks.figures:figure_3", solved=world_shocks(s))


@rules.rule(GDP_FLAGS, exhibit=True)
def shocks_table_4_data(s: Settings) -> Job:
    """Table 4, first column: the volatility of home's actual GDP growth."""
    return Job("shocks.growth:table_4_data", gdp=ingest_gdp(s))


@rules.rule(TFP_FLAGS | GDP_FLAGS | DATA_FLAGS, exhibit=True)
def shocks_table_4(s: Settings) -> Job:
    """Table 4: the volatility that actual foreign TFP and GDP growth induce."""
    return Job("shocks.growth:table_4", elasticities=firm_elasticities(s), tfp=ingest_tfp(s), gdp=ingest_gdp(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_4(s: Settings) -> Job:
    """Figure 4: GDP after a productivity shock to each country."""
    return Job("shocks.figures:figure_4", solved=country_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_5(s: Settings) -> Job:
    """Figure 5: attenuation against the granular residual, by country."""
    return Job("shocks.figures:figure_5", solved=country_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_6(s: Settings) -> Job:
    """Figure 6: the granular residual against the size of the firms that trade, by country."""
    return Job("shocks.figures:figure_6", solved=country_shocks(s))


@rules.rule(WORLD_FLAGS, exhibit=True)
def shocks_figure_7(s: Settings) -> Job:
    """Figure 7: influence and exposure as one firm imports more, in the 2x2x2 model."""
    return Job("shocks.figures:figure_7", small=shocks_table_a4(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_8(s: Settings) -> Job:
    """Figure 8: influence and exposure by firm size, against firms with one technology."""
    return Job("shocks.figures:figure_8", influence=firm_influence(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_a1(s: Settings) -> Job:
    """Table A1: firms and value added by sector."""
    return Job("shocks.tables:table_a1", data=harmonise(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_figure_a1(s: Settings) -> Job:
    """Figure A1: firms' labour shares."""
    return Job("shocks.figures:figure_a1", calibration=baseline(s))


@rules.rule(REGRESSION_FLAGS, exhibit=True)
def shocks_table_a2(s: Settings) -> Job:
    """Table A2: sensitivity to foreign growth, for other outcomes and for multinationals."""
    return Job("shocks.regression_tables:table", estimates=size_regressions(s), name="A2")


@rules.rule(REGRESSION_FLAGS, exhibit=True)
def shocks_table_a3(s: Settings) -> Job:
    """Table A3: sensitivity to foreign growth, by size and trade status."""
    return Job("shocks.regression_tables:table", estimates=size_regressions(s), name="A3")


@rules.rule(WORLD_FLAGS, exhibit=True)
def shocks_table_a4(s: Settings) -> Job:
    """Table A4: input shares and Domar weights in the 2x2x2 model."""
    return Job("shocks.derivatives:table_a4", data=harmonise(s, False), elasticities=elasticities(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_a5(s: Settings) -> Job:
    """Table A5: Table 3, deflated by the CPI."""
    return Job("shocks.tables:table_a5", solved=world_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_a6(s: Settings) -> Job:
    """Table A6: the world productivity shock under other calibrations."""
    return Job("shocks.tables:robustness", solved=robust_shocks(s), shock="world-tfp")


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_a7(s: Settings) -> Job:
    """Table A7: the world demand shock under other calibrations."""
    return Job("shocks.tables:robustness", solved=robust_shocks(s), shock="world-demand")


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_table_a8(s: Settings) -> Job:
    """Table A8: attenuation under other calibrations."""
    return Job("shocks.tables:table_a8", solved=robust_shocks(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def firm_influence(s: Settings) -> Job:
    """Every firm's exact influence on GDP, from one adjoint solve."""
    return Job("shocks.derivatives:firm_influence", calibration=baseline(s), gdp_weights=s.shocks.gdp_weights)


@rules.rule(WORLD_FLAGS, exhibit=True)
def shocks_sectoral(s: Settings) -> Job:
    """What the public world table gives without any firms."""
    return Job("shocks.solves:sectoral", world=ingest_world(s), home=s.world.home, elasticities=elasticities(s))


@rules.rule(DATA_FLAGS, exhibit=True)
def shocks_conventions(s: Settings) -> Job:
    """How the headline results move with the conventions that the paper leaves open."""
    over = ["shocks.final_imports=domestic,direct", "shocks.gdp_weights=observed,model"]
    swept = sweep(s.updated({"shocks.sweep": {"rule": "world_shocks", "over": over, "draws": 1, "show": []}}))
    return Job("shocks.tables:conventions", swept=swept, solved=world_shocks(s))


@rules.rule(GDP_FLAGS, exhibit=True)
def shocks_recovery(s: Settings) -> Job:
    """The coefficients planted in the synthetic trade panel, beside their estimates."""
    planted = s if s.shocks.panel.folder is None else s.updated({"shocks.panel.folder": None})
    return Job("shocks.regression_tables:recovery", panel=synthetic_trade_panel(s), estimates=size_regressions(planted))

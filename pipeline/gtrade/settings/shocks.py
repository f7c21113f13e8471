"""Settings of the foreign-shocks model."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationInfo

from gtrade.errors import suggest
from gtrade.settings.base import Section, TableFormat, UserPath, anchor
from gtrade.settings.data import FinalImports
from gtrade.settings.sweep import SweepSettings
from gtrade.shipped import CONFIG

Markups = Literal["constant", "flexible"]
Profits = Literal["fixed", "changing"]
WORLD_SHOCKS = ("world-tfp", "world-demand")


def shipped_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted((CONFIG / "scenarios").glob("*.yaml"))}


def _name_or_file(shock: str | Path, info: ValidationInfo) -> str | Path:
    known = [*WORLD_SHOCKS, *shipped_scenarios()]
    if shock in known or str(shock).startswith("tfp:"):
        return shock
    if (path := anchor(shock, info)).suffix or path.is_file():
        return path
    raise ValueError(f"there is no such shock or scenario file. {suggest(str(shock), [*known, 'tfp:DEU'])}")


class GrowthSeries(Section):
    """Countries' growth, for Table 4 and the regressions."""

    tfp: UserPath | None = None
    """Penn World Table as distributed, with the series rtfpna. Left out, TFP is synthetic."""
    gdp: UserPath | None = None
    """World Development Indicators as downloaded, with NY.GDP.MKTP.KD.ZG. Left out, GDP growth is synthetic."""
    tfp_table: TableFormat = TableFormat()
    gdp_table: TableFormat = TableFormat()


class TradePanelTables(Section):
    """How to read the tables in the folder of the trade panel."""

    firms: TableFormat = TableFormat()
    exports: TableFormat = TableFormat()
    imports: TableFormat = TableFormat()
    affiliates: TableFormat = TableFormat()
    parents: TableFormat = TableFormat()


class TradePanelSettings(Section):
    """Firms and their foreign links over the years, for the regressions of Tables 1, A2 and A3."""

    folder: UserPath | None = None
    """Folder with the yearly tables firms, exports, imports, affiliates and parents. Left out, it is synthetic."""
    synthetic_firms: int = Field(138_024, ge=100, le=10_000_000)
    """The most firms that the synthetic panel holds in one year."""
    tables: TradePanelTables = TradePanelTables()


class ShocksSettings(Section):
    """Foreign Shocks as Granular Fluctuations."""

    shock: Annotated[str | Path, AfterValidator(_name_or_file)] = "world-tfp"
    """world-tfp (productivity abroad), world-demand (foreign taste for home's goods), tfp:COUNTRY, a scenario file,
    or a shipped scenario: china-decoupling, energy, export-barriers or largest-firm-exit."""
    size: float = Field(0.1, gt=-1)
    """Size of the shock: 0.1 is 10%. A scenario has its own sizes."""
    model: Literal["baseline", "homogeneous", "sectoral"] = "baseline"
    """Firms as in the data, equal firms in each sector, or the world table alone."""
    rho: float = Field(3.0, gt=1)
    """Elasticity of substitution between firms."""
    sigma: float = Field(1.5, ge=0)
    """Elasticity of substitution between origins, in final demand."""
    eta: float = Field(1.0, ge=0)
    """Elasticity of substitution between inputs."""
    phi: float = Field(1.0, ge=0)
    """Elasticity of substitution between labour and inputs."""
    frisch: float = Field(0.5, ge=0)
    """Elasticity of labour supply."""
    markups: Markups = "constant"
    """Whether, in `counterfactual`, the markups of home's firms rise with their market shares (flexible)."""
    profits: Profits = "fixed"
    """Whether, in `counterfactual`, households spend the change in their country's profits (changing)."""
    gdp_weights: Literal["observed", "model"] = "observed"
    """Weigh firms in GDP by their value added in the data (observed) or in the calibrated model (model)."""
    final_imports: FinalImports = "domestic"
    """Whether home's households buy imports through its own firms (domestic) or directly (direct)."""
    growth: GrowthSeries = GrowthSeries()
    panel: TradePanelSettings = TradePanelSettings()
    sweep: SweepSettings = SweepSettings()

"""Settings of the foreign-shocks model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from gtrade.errors import suggest
from gtrade.settings.base import Section, TableFormat, UserPath, anchor
from gtrade.settings.data import FinalImports
from gtrade.settings.policy import PolicySettings
from gtrade.settings.presets import MEMBERS, PRESETS, Conventions, Preset
from gtrade.settings.sweep import SweepSettings
from gtrade.shipped import CONFIG

Markups = Literal["constant", "flexible"]
Profits = Literal["fixed", "changing"]
LaborMarkets = Literal["clear", "slack"]
Productivity = Literal["output", "cost"]
Origin = Literal["file", "command"]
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


class ModelSettings(Section):
    """The shock, the model and its conventions."""

    shock: Annotated[str | Path, AfterValidator(_name_or_file)] = "world-tfp"
    """world-tfp (productivity abroad), world-demand (foreign taste for home's goods), tfp:COUNTRY, a scenario file,
    or a shipped scenario: china-decoupling, energy, export-barriers or largest-firm-exit."""
    size: float = Field(0.1, gt=-1)
    """Size of the shock: 0.1 is 10%. A scenario has its own sizes."""
    model: Literal["baseline", "homogeneous", "sectoral"] = "baseline"
    """Firms as in the data, equal firms in each sector, or the world table alone."""
    preset: Preset | None = None
    """A bundle of conventions: standard, paper (closest to the paper's tables) or policy. Left out, it is paper for
    the paper's exhibits, policy for a scenario with a tariff, tax or embargo, and otherwise standard."""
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
    labor_markets: LaborMarkets = "clear"
    """Whether labour markets clear, or home's wage is held at 1 and all miss clearing by one amount (slack)."""
    wedge_labor_markets: LaborMarkets = "clear"
    """The same, for the solve that removes the wedge."""
    wage_bill_share: float | None = Field(None, gt=0, le=1)
    """Households' wage bill in the data, over labour shares times sales. Left out, it is (rho - 1)/rho."""
    productivity: Productivity = "output"
    """Whether a productivity shock of 10% raises output by 10%, or cuts cost by 10%."""
    merchant_labor_share: float | None = Field(None, gt=0, le=1)
    """Labour share of home's wholesale and retail trade in the sectoral model. Left out, it is the table's."""
    sector_elasticities: bool = False
    """Whether each sector has its own trade elasticity, from the shipped set unless `elasticities` names a file."""


class ShocksSettings(PolicySettings, ModelSettings):
    """Foreign Shocks as Granular Fluctuations."""

    growth: GrowthSeries = GrowthSeries()
    panel: TradePanelSettings = TradePanelSettings()
    sweep: SweepSettings = SweepSettings()
    given: dict[str, Origin] = Field({}, repr=False)
    """No setting, but a record that travels with them: where the user gave each one that a preset could decide."""

    @model_validator(mode="before")
    @classmethod
    def _filled_by_preset(cls, values: Any) -> Any:
        return PRESETS.get(str(values.get("preset")), {}) | values if isinstance(values, dict) else values

    @property
    def conventions(self) -> Conventions:
        preset = self.preset or "standard"
        return Conventions(preset=preset, values={name: getattr(self, name) for name in PRESETS[preset]})

    def given_after(self, changes: Mapping[str, Any], origin: Origin) -> dict[str, Origin]:
        """The record after these changes. A preset among them overrides earlier files, but never the command line."""
        unaided = ShocksSettings(preset=self.preset)
        # Settings that were made by the constructor have no record.
        given: dict[str, Origin] = {
            name: "command" for name in MEMBERS if getattr(self, name) != getattr(unaided, name)
        }
        overridden = PRESETS.get(str(changes.get("preset")), {})
        kept = {name: by for name, by in (given | self.given).items() if by == "command" or name not in overridden}
        return kept | {name: origin for name in MEMBERS if name in changes}

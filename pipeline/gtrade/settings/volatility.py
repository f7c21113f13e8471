"""Settings of the volatility model."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from gtrade.settings.base import Section, TableFormat, UserPath
from gtrade.settings.data import Classification

Subset = Literal["all", "manufacturing", "domestic", "exports"]
Characteristic = Literal["size", "age", "openness"]
SectorClassification = Literal[Classification, "own"]


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [] if value is None else [value]


SectorCodes = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class Sample(Section):
    """Which of the panel's rows are used, and what its codes mean."""

    first_year: int | None = Field(None, ge=1000)
    """Leave out earlier years."""
    last_year: int | None = Field(None, ge=1000)
    """Leave out later years."""
    sector_digits: int | None = Field(None, ge=1)
    """Cut sector codes to this many characters: 2 makes divisions of NAF or NACE codes."""
    sectors: SectorCodes = ()
    """Keep only these sectors: codes, ranges of leading digits such as 15-37, or patterns such as 3*."""
    drop_sectors: SectorCodes = ()
    """Leave out these sectors, written the same way. The paper leaves out banking."""
    manufacturing: SectorCodes = ()
    """The manufacturing sectors, written the same way. Left out, the classification says which they are."""
    classification: SectorClassification = "auto"
    """What the `sector` codes are: any value of firms.classification, or own if they follow none of those."""
    home_market: str | None = None
    """The `destination` of domestic sales. Left out, it is home, domestic, or any code of world.home."""


class PanelTables(Section):
    """How to read the panel and its customs records."""

    panel: TableFormat = TableFormat()
    customs: TableFormat = TableFormat()


class Method(Section):
    """How growth is measured and split into shocks."""

    subset: Subset = "all"
    """The sales to decompose: all, manufacturing, domestic or exports."""
    period_years: int = Field(1, ge=1)
    """Add sales up over periods of this many years, and take growth between periods."""
    trim: float | None = Field(2.0, gt=1)
    """Drop growth rates where sales rise or fall by more than this factor. With null, drop none."""
    responses: Literal["common", "heterogeneous"] = "common"
    """Whether firms respond alike to a sector-destination shock, equation (5), or by their characteristics, (12)."""
    characteristics: Annotated[tuple[Characteristic, ...], BeforeValidator(_listed)] = Field(
        ("size", "age", "openness"), min_length=1
    )
    """What heterogeneous responses depend on."""
    lags: int | None = Field(None, ge=0)
    """Lags in the standard errors. Left out, they follow the paper's rule, which gives 1 for 17 years."""


class MarkupExample(Section):
    """The numbers behind the figure of Appendix F's model. The paper gives none."""

    theta: float = Field(4.0, gt=1)
    """Elasticity of substitution between firms."""
    kappa: float = Field(1.2, gt=0)
    """Iceberg trade cost."""
    eta: float = Field(0.5, ge=0)
    """Trade cost per unit, in input bundles."""


class VolatilitySettings(Method):
    """Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)."""

    panel: UserPath | None = None
    """Table of firm_id, year, sector, sales, and optionally destination or exports. Left out, it is synthetic."""
    customs: UserPath | None = None
    """Table of firm_id, year, destination and value, which spreads a panel's total exports over destinations."""
    sector_map: UserPath | None = None
    """Table of `code` and `group` that merges the panel's sectors."""
    sample: Sample = Sample()
    tables: PanelTables = PanelTables()
    markups: MarkupExample = MarkupExample()

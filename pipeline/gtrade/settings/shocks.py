"""Settings of the foreign-shocks model."""

from typing import Literal

from pydantic import Field

from gtrade.settings.base import Section
from gtrade.settings.data import FinalImports


class ShocksSettings(Section):
    """Foreign Shocks as Granular Fluctuations."""

    shock: str = "world-tfp"
    """world-tfp (productivity abroad), world-demand (foreign taste for home's goods) or tfp:COUNTRY."""
    size: float = Field(0.1, gt=-1)
    """Size of the shock: 0.1 is 10%."""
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
    gdp_weights: Literal["observed", "model"] = "observed"
    """Weigh firms in GDP by their value added in the data (observed) or in the calibrated model (model)."""
    final_imports: FinalImports = "domestic"
    """Whether home's households buy imports through its own firms (domestic) or directly (direct)."""

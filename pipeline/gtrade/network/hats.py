"""What the three fixed-network models share. A hat is a new value over the old one."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Protocol, get_args

import numpy as np

from gtrade.errors import InputError, suggest
from gtrade.network.economy import Economy
from gtrade.numerics.arrays import Floats
from gtrade.plausibility.sizes import check_size
from gtrade.report.notebook import Brief
from gtrade.settings.network import NamedShock
from gtrade.settings.sizes import parse_size


@dataclass(frozen=True)
class Elasticities:
    """Of substitution: `rho` among a firm's inputs, `sigma` among final goods."""

    rho: float = 2.0
    sigma: float = 4.0

    def __post_init__(self) -> None:
        numbers = all(isinstance(value, Real) for value in vars(self).values())
        if not (numbers and 0 <= self.rho < np.inf and 1 < self.sigma < np.inf):
            raise InputError(f"rho is {self.rho!r} and sigma {self.sigma!r}. The model needs rho ≥ 0 and sigma > 1.")
        # So near 1, the power 1 / (1 − ρ) would magnify rounding errors past the difference that it makes.
        if abs(self.rho - 1) < 5e-6:
            object.__setattr__(self, "rho", 1.0)

    @property
    def cobb_douglas(self) -> bool:
        """Whether costs must be taken in logarithms, the limit of the CES formula at ρ = 1."""
        return self.rho == 1


@dataclass(frozen=True)
class Shock(Brief):
    """Gross changes abroad: one number for all firms, or one for each (A.2)."""

    import_price: float | Floats = 1.0
    """p̂_F."""
    export_demand: float | Floats = 1.0
    """β̂_F. At a given cost, exports change by β̂^(σ−1)."""

    def __post_init__(self) -> None:
        for name, given in list(vars(self).items()):
            values = np.asarray(given)
            if values.dtype.kind not in "iuf" or values.ndim > 1:
                raise InputError(f"{name} must be a gross change, such as 1.1, or one for each firm.")
            object.__setattr__(self, name, values.astype(float) if values.ndim else float(values))
        if not (np.all(np.greater(self.import_price, 0)) and np.all(np.greater_equal(self.export_demand, 0))):
            raise InputError("Shocks are gross changes, such as 1.1. Prices must stay positive, and demand at least 0.")

    @property
    def autarky(self) -> bool:
        return bool(np.all(np.isinf(self.import_price)) and not np.any(self.export_demand))

    def exports(self, economy: Economy, appeal: Floats, sigma: float) -> Floats:
        """New exports, given each firm's ĉ^(1−σ). The paper prints β̂^(1−σ), which would reverse the shock."""
        return economy.exports * self.export_demand ** (sigma - 1) * appeal


AUTARKY = Shock(import_price=np.inf, export_demand=0.0)
DEFAULT_SIZE = 0.1


def as_shock(shock: Shock | str, size: float | str | None, economy: Economy) -> Shock:
    """The shock of this name and size, or the one given, if it suits the economy."""
    if size is not None and not (isinstance(shock, str) and shock == "foreign-price"):
        raise InputError("Only the shock 'foreign-price' takes a size. Leave it out.")
    if isinstance(shock, Shock):
        if any(np.shape(change) not in ((), (len(economy),)) for change in vars(shock).values()):
            raise InputError(f"The economy has {len(economy):,} firms. Give one change for all, or one for each.")
        return shock
    if not isinstance(shock, str):
        raise InputError(f"A shock is a name or a Shock, not a {type(shock).__name__}. Try Shock(import_price=1.1).")
    if shock not in get_args(NamedShock):
        raise InputError(f"There is no shock {shock!r}. {suggest(shock, get_args(NamedShock))}")
    if shock == "autarky":
        return AUTARKY
    change = DEFAULT_SIZE if size is None else parse_size(size)
    if change <= -1:
        raise InputError(f"The size is {change:g}, and no price can fall by 100%. For a tenth, write -0.1 or '-10%'.")
    check_size(change)
    return Shock(1 + change)


def as_elasticities(given: Elasticities | None) -> Elasticities:
    if not isinstance(given, Elasticities | None):
        raise InputError(f"The elasticities are a {type(given).__name__}. Write Elasticities(rho=2, sigma=4).")
    return given or Elasticities()


@dataclass(frozen=True)
class Response:
    """Steps 1 to 3 of A.7 at one wage. All that is left unknown is household spending, in which demand is linear."""

    cost: Floats
    """ĉ. (firms,)"""
    price_index: float
    """P̂."""
    exports: float
    labor_demand: Floats
    """Wages paid to make the exports, and to make one unit of household spending. (2,)"""
    import_demand: Floats
    """Likewise for imports. (2,)"""
    sales: Callable[[float], Floats]
    """x̂ at a level of household spending. (firms,)"""


class Model(Protocol):
    """An account of who buys from whom: the observed network, or a roundabout economy with the same totals."""

    @property
    def economy(self) -> Economy: ...

    @property
    def household_weight(self) -> Floats:
        """s_jH, each firm's share of household spending. (firms,)"""

    @property
    def total_import_share(self) -> Floats:
        """t_j, the share of cost that goes abroad, directly or through suppliers. (firms,)"""

    def pass_through(self, import_price: float | Floats) -> Floats:
        """dc/c at a fixed wage, given dp/p of each firm's own imports. (firms,)"""

    def responder(self, shock: Shock, elasticities: Elasticities) -> Callable[[float], Response]:
        """The economy's exact response to the shock, as a function of ŵ."""

    def linear_sales(self, cost: Floats, exports: Floats, spending: float, elasticities: Elasticities) -> Floats:
        """Step 3 of A.8: dx/x, given dc/c, dx_F/x_F and dE/E. (firms,)"""

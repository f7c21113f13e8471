"""The model's parameters, and the sectors that they describe.

Axis order throughout the package is (market, origin, sector). Countries are `HOME` and `FOREIGN`.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from gtrade.errors import ConvergenceError, InputError, suggest
from gtrade.numerics.arrays import Floats
from gtrade.report.notebook import Brief
from gtrade.settings.advantage import Markups

HOME, FOREIGN = 0, 1
LABOR = 100.0
"""Home's labour force L, a choice of units."""
PAPER_SECTORS, PAPER_COPIES = 117, 4
MIN_KAPPA = 0.2
"""Below this the cube of a top firm's efficiency can overflow."""

PARAMETERS = ("theta", "sigma", "tau", "fixed_cost", "sigma_t", "mu_t")
_CONSTANT = dict(zip(PARAMETERS, (4.339, 5.298, 1.365, 0.460e-5, 1.180, -0.581), strict=True))
_VARIABLE = dict(zip(PARAMETERS, (3.751, 4.927, 1.410, 0.430e-5, 1.284, -0.625), strict=True))
TABLE_1 = {"constant": _CONSTANT, "bertrand": _VARIABLE, "cournot": _VARIABLE}


class OutOfReach(InputError, ConvergenceError):
    """Valid parameters whose economy cannot be simulated: bad input to a run, and a dead end to a search."""


def normal_quantiles(count: int) -> Floats:
    """Standard normal quantiles at (i − ½) / count."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def lognormal_spending(sectors: int = PAPER_SECTORS, variance: float = 1.5) -> Floats:
    """A stand-in for the unpublished Cobb-Douglas shares: log-normal quantiles. (sectors,)"""
    sizes = np.exp(math.sqrt(variance) * normal_quantiles(sectors))
    return sizes / sizes.sum()


@dataclass(frozen=True, eq=False)
class Model:
    """Everything but the random draws. The foreign wage and foreign T are 1."""

    theta: float
    """Pareto shape of productivity."""
    sigma: float
    """Elasticity of substitution within a sector."""
    tau: float
    """Iceberg trade cost."""
    fixed_cost: float
    """F, in labour, when the sectors come in four copies as in Table 1."""
    sigma_t: float
    """Standard deviation of log T/T* across sectors."""
    mu_t: float
    """Mean of log T/T*."""
    markups: Markups = "bertrand"
    wage: float = 1.13
    """Home's wage. Foreign labour is whatever makes it an equilibrium."""
    spending: Floats = field(default_factory=lognormal_spending, repr=False)
    """Cobb-Douglas shares of one copy of the sectors, in any unit."""
    copies: int = PAPER_COPIES
    max_firms: int = 30_000_000
    """Most potential entrants to hold in memory, at 20 bytes each."""

    @classmethod
    def printed(cls, markups: Markups = "bertrand", **changes: Any) -> "Model":
        """Table 1's model (a) for constant markups, and otherwise its model (b), with any fields changed."""
        _check_fields(changes)
        values: dict[str, Any] = TABLE_1.get(markups, _VARIABLE) | changes
        return cls(markups=markups, **values)

    def __post_init__(self) -> None:
        floors = {"theta": 0, "sigma": 1, "fixed_cost": 0, "wage": 0, "copies": 0, "mu_t": -math.inf}
        faults = [
            f"{name} is {getattr(self, name)}. It must be a finite number above {floor}."
            for name, floor in floors.items()
            if not floor < getattr(self, name) < math.inf
        ]
        faults += [
            f"{name} is {getattr(self, name)}. It must be a finite number, at least {floor}."
            for name, floor in {"tau": 1, "sigma_t": 0}.items()
            if not floor <= getattr(self, name) < math.inf
        ]
        if self.markups not in TABLE_1:
            faults.append(f"There are no {self.markups!r} markups. {suggest(self.markups, TABLE_1)}")
        if not (len(self.spending) and np.all(np.isfinite(self.spending)) and np.min(self.spending) > 0):
            faults.append("Every sector's spending must be a positive number.")
        if faults:
            raise InputError(*faults)
        if self.kappa < MIN_KAPPA:
            raise OutOfReach(
                f"κ = θ/(σ − 1) is {self.kappa:.3g}, and must be at least {MIN_KAPPA}. Raise theta or lower sigma."
            )

    def but(self, **changes: Any) -> "Model":
        """A copy with some fields changed."""
        _check_fields(changes)
        return replace(self, **changes)

    @property
    def kappa(self) -> float:
        """Pareto shape of sales."""
        return self.theta / (self.sigma - 1)

    @property
    def entry_labor(self) -> float:
        """F in this economy. More copies split the same income, so F shrinks to keep each sector's firms."""
        return self.fixed_cost * PAPER_COPIES / self.copies


def _check_fields(names: Iterable[str]) -> None:
    known = [each.name for each in fields(Model)]
    if unknown := [name for name in names if name not in known]:
        raise InputError(*(f"The model has no {name!r}. {suggest(name, known)}" for name in unknown))


@dataclass(frozen=True)
class Sectors(Brief):
    """Each sector's size and its place in the distribution of comparative advantage."""

    spending: Floats
    """α, summing to 1. (sectors,)"""
    score: Floats
    """Standard normal quantile of log T/T*. (sectors,)"""

    @classmethod
    def shuffled(cls, model: Model, rng: np.random.Generator) -> "Sectors":
        """Steps 1 and 2 of section 4.2: each copy deals the Cobb-Douglas shares to the quantiles anew."""
        spending = np.concatenate([rng.permutation(model.spending) for _ in range(model.copies)])
        return cls(spending / spending.sum(), np.tile(normal_quantiles(len(model.spending)), model.copies))

    def log_advantage(self, model: Model) -> Floats:
        """log T/T*. (sectors,)"""
        return model.mu_t + model.sigma_t * self.score

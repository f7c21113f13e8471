"""The firms of the formation model before any choice is made (step 1 of G.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gtrade.errors import InputError
from gtrade.network.hats import Elasticities
from gtrade.numerics.arrays import Floats, Ints

Singles = NDArray[np.float32]
STREAM = 62
BLOCK = 4096


@dataclass(frozen=True)
class Parameters:
    """Seven of G.2's eight parameters; the scale of foreign demand follows from balanced trade.

    Every draw is log-normal. A scale is the mean of the logarithm, and a dispersion its standard deviation.
    """

    supplier_scale: float
    """Of α_kj, how well a supplier's good suits a buyer."""
    import_scale: float
    """Of α_Fj."""
    shifter_dispersion: float
    """Of α_kj, α_Fj and β_jF."""
    link_cost_scale: float
    import_cost_scale: float
    export_cost_scale: float
    cost_dispersion: float
    """Of all fixed costs."""


@dataclass(frozen=True)
class Population:
    """Firms in their order. Vectors are (firms,); matrices are (firms, slots), and firm j uses min(j, slots).

    Labour's α and households' β are 1, and fixed costs are in labour.
    """

    elasticities: Elasticities
    productivity: Floats
    """φ."""
    candidates: Ints
    """Eligible suppliers, all placed earlier."""
    supplier_weight: Singles
    """α_kj^(ρ−1)."""
    supplier_cost: Singles
    import_weight: Floats
    """α_Fj^(ρ−1)."""
    import_cost: Floats
    export_weight: Floats
    """β_jF^(σ−1)."""
    export_cost: Floats

    def __post_init__(self) -> None:
        rho, sigma = self.elasticities.rho, self.elasticities.sigma
        if not sigma >= rho > 1:
            raise InputError(f"rho is {rho:g} and sigma {sigma:g}. Network formation needs sigma ≥ rho > 1.")

    @property
    def markup(self) -> float:
        """On sales to households and abroad. Firms sell to each other at cost."""
        return self.elasticities.sigma / (self.elasticities.sigma - 1)


@dataclass(frozen=True)
class Draws:
    """Standard normal draws, which stay fixed while parameters change."""

    candidates: Ints
    """(firms, slots)"""
    of_pairs: Singles
    """For α_kj and f_kj. (2, firms, slots)"""
    of_firms: Floats
    """For φ, α_F, f_imp, β_F and f_exp. (5, firms)"""

    def population(
        self,
        parameters: Parameters,
        elasticities: Elasticities | None = None,
        productivity: tuple[float, float] = (-1.52, 0.85),
    ) -> Population:
        """The firms at these parameters. `productivity` is the scale and dispersion of φ/μ when A = w = 1."""
        p, elasticities = parameters, elasticities or Elasticities()
        rho, sigma = elasticities.rho, elasticities.sigma
        own, import_match, import_cost, export_match, export_cost = self.of_firms
        return Population(
            elasticities=elasticities,
            productivity=sigma / (sigma - 1) * np.exp(productivity[0] + productivity[1] * own),
            candidates=self.candidates,
            supplier_weight=_lognormal(
                self.of_pairs[0], (rho - 1) * p.supplier_scale, (rho - 1) * p.shifter_dispersion
            ),
            supplier_cost=_lognormal(self.of_pairs[1], p.link_cost_scale, p.cost_dispersion),
            import_weight=np.exp((rho - 1) * (p.import_scale + p.shifter_dispersion * import_match)),
            import_cost=np.exp(p.import_cost_scale + p.cost_dispersion * import_cost),
            export_weight=np.exp((sigma - 1) * p.shifter_dispersion * export_match),
            export_cost=np.exp(p.export_cost_scale + p.cost_dispersion * export_cost),
        )


def draw_firms(firms: int, candidates: int = 300, seed: int = 0) -> Draws:
    """Draw firms with up to `candidates` eligible suppliers each.

    The firms before j are cut into that many runs of equal length, and one is drawn from each, so none repeats.
    """
    rng = np.random.default_rng([seed, STREAM])
    eligible = np.empty((firms, candidates), np.uint32)
    for first in range(0, firms, BLOCK):
        earlier = np.arange(first, min(first + BLOCK, firms)).clip(min=candidates)
        edges = np.floor(earlier[:, None] * np.arange(candidates + 1.0) / candidates)
        eligible[first : first + BLOCK] = edges[:, :-1] + np.floor(
            rng.random((len(edges), candidates)) * np.diff(edges)
        )
    return Draws(eligible, rng.standard_normal((2, firms, candidates), np.float32), rng.standard_normal((5, firms)))


def _lognormal(normal: Singles, scale: float, dispersion: float) -> Singles:
    """exp(scale + dispersion · normal), in place: there are 30 million at the paper's size."""
    values = normal * np.float32(dispersion)
    values += np.float32(scale)
    with np.errstate(over="ignore"):  # An infinite cost is only a link that never forms.
        return np.exp(values, out=values)

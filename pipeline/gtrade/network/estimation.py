"""The formation model as a problem of matching moments: equation (29), by the method of G.2."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gtrade.checks import warn
from gtrade.errors import InputError
from gtrade.network.economy import Economy
from gtrade.network.equilibrium import TRADE_SLOPE, FormationModel, trade_gap
from gtrade.network.hats import Elasticities, as_elasticities
from gtrade.network.models import Tables, calibrate
from gtrade.network.moments import NAMES, OPENNESS, RESAMPLES, firm_traits, log_productivity, measure, moments
from gtrade.network.population import Draws, Parameters, Singles, draw_firms
from gtrade.network.roots import Trail
from gtrade.numerics.arrays import Floats
from gtrade.numerics.moments import MomentProblem, Parameter
from gtrade.report.cells import support
from gtrade.settings.arguments import validated
from gtrade.settings.network import FormationVariant, SimulatedFirms

BOUNDS = (
    Parameter("supplier_scale", -7.0, -3.5),
    Parameter("import_scale", -3.0, 3.0),
    Parameter("shifter_dispersion", 0.05, 2.0),
    Parameter("link_cost_scale", -6.0, 12.0),
    Parameter("import_cost_scale", -4.0, 14.0),
    Parameter("export_cost_scale", -2.0, 18.0),
    Parameter("cost_dispersion", 1.0, 14.0),
)
WIDER_BOUNDS = (replace(BOUNDS[0], upper=-3.0), *BOUNDS[1:])
"""For the labour-augmenting variant, whose supplier_scale comes near the other's limit."""
TRADE_TOLERANCE = 2e-3
"""Of the log trade ratio. It moves the moments by far less than their sampling error."""
MAX_DISPERSION_RATIO = 1.3


@dataclass(frozen=True)
class Simulator:
    """Everything about the simulated firms but the seven parameters. It serves one thread at a time."""

    draws: Draws
    elasticities: Elasticities
    productivity: tuple[float, float] = (-1.52, 0.85)
    exact_sourcing: bool = False
    variant: FormationVariant = "paper"

    @classmethod
    def of(cls, firms: SimulatedFirms, elasticities: Elasticities, seed: int) -> "Simulator":
        """The firms that these settings describe."""
        productivity = firms.productivity_scale, firms.productivity_dispersion
        draws = draw_firms(firms.firms, firms.candidates, seed)
        return cls(draws, elasticities, productivity, firms.sourcing == "exact", firms.variant)

    def model(self, parameters: Parameters, tolerance: float) -> FormationModel:
        return self._model(parameters, tolerance, None)

    def traits(self, parameters: Parameters, *, openness: bool = False, trail: Trail | None = None) -> Floats:
        """`moments.firm_traits` once foreign demand balances trade.

        A `trail` of earlier trials halves the passes that this takes. It moves the result within `TRADE_TOLERANCE`.
        """
        trail, point = trail or Trail(len(BOUNDS)), np.array(astuple(parameters)) / [p.upper - p.lower for p in BOUNDS]
        formed = self._model(parameters, TRADE_TOLERANCE, self._pairs).balance_trade(trail.guess(point)).formation
        left = np.clip(trade_gap(formed), -TRADE_TOLERANCE, TRADE_TOLERANCE)  # Any more is a jump.
        trail.add(point, np.log(formed.market.foreign_demand) - left / TRADE_SLOPE)
        return firm_traits(formed.economy(), openness=openness)

    def problem(
        self, names: Sequence[str], data: Floats, covariance: Floats, support: Mapping[str, float] | None = None
    ) -> MomentProblem:
        """Match these moments. Without `support`, the data are taken to have as many firms as the simulation."""
        matched, firms = [(*NAMES, OPENNESS).index(name) for name in names], len(self.draws.candidates)
        paper, trail = self.variant == "paper", Trail(len(BOUNDS))
        return MomentProblem(
            parameters=BOUNDS if paper else WIDER_BOUNDS,
            names=names,
            data=data,
            covariance=covariance,
            model=lambda values: moments(self.traits(Parameters(**values), openness=True, trail=trail))[matched],
            simulations=firms / support["n_firms"] if support else 1.0,
            # Choices are discrete, so a step must change those of many firms.
            step=float(np.clip(3 / firms**0.5, 0.01, 0.02)),
            tolerance=0.002,
            fixed={"rho": self.elasticities.rho, "sigma": self.elasticities.sigma},
            remarks=[
                "The eighth parameter, the scale of foreign demand, balances trade; network-formation reports it.",
                "Standard errors take the model to be true, so they understate the uncertainty where the fit is poor.",
            ],
            support=support,
            covariance_samples=RESAMPLES if support else np.inf,
            if_rejected="The setting network.formation.variant=labor-augmenting may fit better." if paper else "",
        )

    def compare_dispersion(self, measured: float) -> None:
        """Warn if the data's dispersion of log productivity, which is not estimated, is far from the simulation's."""
        if not measured / MAX_DISPERSION_RATIO <= (own := self.productivity[1]) <= measured * MAX_DISPERSION_RATIO:
            warn(
                "productivity-mismatch",
                f"The dispersion of productivity is {measured:.2f} in the network and {own:g} in the simulation",
                "Set network.formation.productivity_dispersion to the network's",
            )

    def _model(self, parameters: Parameters, tolerance: float, out: Singles | None) -> FormationModel:
        population = self.draws.population(parameters, self.elasticities, self.productivity, self.variant, out)
        return FormationModel(population, self.exact_sourcing, tolerance)

    @cached_property
    def _pairs(self) -> Singles:
        return np.empty_like(self.draws.of_pairs)


def moment_problem(
    economy: Economy | Tables, elasticities: Elasticities | None = None, *, seed: int = 0, **options: Any
) -> MomentProblem:
    """The problem of fitting network formation to an economy, for `gtrade.estimate` with identity weights.

    Args:
        economy: From `gtrade.read_network` or `gtrade.synthetic_network`.
        elasticities: They are fixed. Left out, ρ is 2 and σ is 4.
        seed: Of the simulated firms, and of the moments' resampling.
        **options: Those of the settings `network.formation`, such as `firms`, `candidates` and `variant`.

    Returns:
        The economy's moments with their covariance, and the model that is to match them.
    """
    firms, economy = validated(SimulatedFirms, **options), calibrate(economy).economy
    names, values, covariance = measure(firm_traits(economy, openness=firms.variant != "paper"), seed)
    if np.isnan(covariance).any():
        raise InputError(
            f"The economy's {len(economy):,} firms are too few, or trade too little, to measure every moment."
        )
    simulator = Simulator.of(firms, as_elasticities(elasticities), seed)
    if simulator.elasticities.rho > 1:
        simulator.compare_dispersion(log_productivity(economy, simulator.elasticities).std())
    return simulator.problem(names, values, covariance, support(np.ones(len(economy))))

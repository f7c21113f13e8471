"""The formation model as a problem of matching moments: equation (29), by the method of G.2."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gtrade.network.equilibrium import FormationModel
from gtrade.network.hats import Elasticities
from gtrade.network.moments import NAMES, firm_traits, moments
from gtrade.network.population import Draws, Parameters
from gtrade.numerics.arrays import Floats
from gtrade.numerics.moments import MomentProblem, Parameter

BOUNDS = (
    Parameter("supplier_scale", -7.0, -3.5),
    Parameter("import_scale", -3.0, 3.0),
    Parameter("shifter_dispersion", 0.05, 2.0),
    Parameter("link_cost_scale", -6.0, 12.0),
    Parameter("import_cost_scale", -4.0, 14.0),
    Parameter("export_cost_scale", -2.0, 18.0),
    Parameter("cost_dispersion", 1.0, 14.0),
)
TRADE_TOLERANCE = 2e-3
"""Of the log trade ratio. It moves the moments by far less than their sampling error."""


@dataclass(frozen=True)
class Simulator:
    """Everything about the simulated firms but the seven parameters."""

    draws: Draws
    elasticities: Elasticities
    productivity: tuple[float, float] = (-1.52, 0.85)
    exact_sourcing: bool = False

    def model(self, parameters: Parameters, tolerance: float) -> FormationModel:
        population = self.draws.population(parameters, self.elasticities, self.productivity)
        return FormationModel(population, self.exact_sourcing, tolerance)

    def traits(self, parameters: Parameters) -> Floats:
        """Each firm's traits once foreign demand balances trade."""
        return firm_traits(self.model(parameters, TRADE_TOLERANCE).baseline().formation.economy())

    def problem(
        self, names: Sequence[str], data: Floats, covariance: Floats, support: Mapping[str, float] | None = None
    ) -> MomentProblem:
        """Match these moments. Without `support`, the data are taken to have as many firms as the simulation."""
        matched, firms = [NAMES.index(name) for name in names], len(self.draws.candidates)
        return MomentProblem(
            parameters=BOUNDS,
            names=names,
            data=data,
            covariance=covariance,
            model=lambda values: moments(self.traits(Parameters(**values)))[matched],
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
        )

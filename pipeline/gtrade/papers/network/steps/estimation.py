"""The simulated firms, and the problem of matching their moments to the data's."""

from pydantic import InstanceOf

from gtrade.checks import warn
from gtrade.network.estimation import Simulator
from gtrade.network.hats import Elasticities
from gtrade.network.population import draw_firms
from gtrade.numerics.moments import MomentProblem
from gtrade.settings.network import SimulatedFirms
from gtrade.storage.artefact import Artefact

MAX_DISPERSION_RATIO = 1.3


def simulator(firms: SimulatedFirms, rho: float, sigma: float, seed: int) -> Simulator:
    productivity = firms.productivity_scale, firms.productivity_dispersion
    draws = draw_firms(firms.firms, firms.candidates, seed)
    return Simulator(draws, Elasticities(rho, sigma), productivity, firms.sourcing == "exact", firms.variant)


def problem(simulator: InstanceOf[Simulator], data: Artefact) -> MomentProblem:
    measured, simulated = data.summary.get("productivity_dispersion"), simulator.productivity[1]
    if measured and not 1 / MAX_DISPERSION_RATIO < simulated / measured < MAX_DISPERSION_RATIO:
        warn(
            "productivity-mismatch",
            f"The dispersion of productivity is {measured:.2f} in the network and {simulated:g} in the simulation",
            "Set network.formation.productivity_dispersion to the network's",
        )
    moments, covariance = data.read("moments"), data.read("covariance").to_numpy()
    return simulator.problem(
        moments["moment"].tolist(), moments["value"].to_numpy(), covariance, data.summary["support"]
    )

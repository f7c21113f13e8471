"""The three fixed-network models, by name."""

from collections.abc import Callable

from gtrade.errors import InputError, suggest
from gtrade.network.economy import Economy
from gtrade.network.hats import Model
from gtrade.network.observed import ObservedNetwork
from gtrade.network.roundabout import Roundabout

MODELS: dict[str, Callable[[Economy], Model]] = {
    "baseline": ObservedNetwork,
    "simple": Roundabout.simple,
    "sectoral": Roundabout.sectoral,
}


def calibrate(economy: Economy, model: str = "baseline") -> Model:
    """The `baseline` model with the observed links, or the `simple` or `sectoral` roundabout economy."""
    if model not in MODELS:
        raise InputError(f"There is no model {model!r}. {suggest(model, MODELS)}")
    return MODELS[model](economy)

"""The three fixed-network models, by name."""

from collections.abc import Callable
from typing import Protocol, cast, runtime_checkable

import pandas as pd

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


@runtime_checkable
class Tables(Protocol):
    """Cleaned firms and links, as `gtrade.read_network` gives them."""

    @property
    def firms(self) -> pd.DataFrame: ...

    @property
    def links(self) -> pd.DataFrame: ...


def calibrate(economy: Economy | Tables, model: str = "baseline") -> Model:
    """Choose who buys from whom.

    Args:
        economy: From `gtrade.read_network`, `gtrade.synthetic_network` or `Economy.from_arrays`.
        model: "baseline" keeps the observed links. "simple" and "sectoral" are the roundabout economies.

    Returns:
        A model for `exposure`, `counterfactual` and `first_order`, which keeps what they have in common.
    """
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"There is no model {model!r}. {suggest(str(model), MODELS)}")
    if isinstance(economy, Tables):
        economy = Economy.from_tables(economy.firms, economy.links)
    if not isinstance(economy, Economy):
        raise InputError(f"A {type(economy).__name__} is no economy. Use read_network or Economy.from_arrays.")
    return MODELS[model](economy)


def as_model(model: Model | Economy | Tables) -> Model:
    """The model itself, or the baseline model of an economy."""
    return cast(Model, model) if hasattr(model, "responder") else calibrate(model)

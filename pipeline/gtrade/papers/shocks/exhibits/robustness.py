"""Tables 3 and A5 to A8: both world shocks, with firms as they are and made equal, under each calibration."""

import logging
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from gtrade.papers.shocks.exhibits.response_tables import decompositions
from gtrade.settings.shocks import WORLD_SHOCKS
from gtrade.shocks.accounts import GdpWeights, Response, measure
from gtrade.shocks.economy import Economy
from gtrade.shocks.equilibrium import solve
from gtrade.shocks.shock import named_shock
from gtrade.shocks.variants import homogeneous
from gtrade.shocks.wedge import rebased, remove_wedge

log = logging.getLogger(__name__)

MAIN = "Main calibration"
ELASTICITIES = {
    "ρ": ("rho", 5, 1.5),
    "Frisch": ("frisch", 2, 0.1),
    "η": ("eta", 1.5, 0.5),
    "φ": ("phi", 1.5, 0.5),
    "σ": ("sigma", 3, 1.1),
}
"""Each elasticity's high and low value."""

Responses = dict[tuple[str, str], Response]
"""By model and shock."""


def world_responses(baseline: Economy, gdp_weights: GdpWeights) -> Responses:
    """The responses to both 10% world shocks."""
    return {
        (model, shock): measure(solve(economy, named_shock(economy, shock)), gdp_weights)
        for model, economy in (("baseline", baseline), ("homogeneous", homogeneous(baseline)))
        for shock in WORLD_SHOCKS
    }


def all_decompositions(responses: Responses) -> pd.DataFrame:
    """A row for each model, shock, level and deflator."""
    parts = {key: decompositions(response) for key, response in responses.items()}
    return pd.concat(parts, names=["model", "shock"]).reset_index(["model", "shock"]).reset_index(drop=True)


def robustness(data: Economy, gdp_weights: GdpWeights) -> pd.DataFrame:
    """The decompositions under each `calibration`, given the economy before its wedge is removed."""
    parts = []
    for name, economy in calibrations(data):
        log.info("%s", name)
        parts.append(all_decompositions(world_responses(economy, gdp_weights)).assign(calibration=name))
    return pd.concat(parts, ignore_index=True)


def calibrations(data: Economy) -> Iterator[tuple[str, Economy]]:
    """The wedge depends on the elasticities and the markups, so each calibration removes its own."""
    main = rebased(remove_wedge(data))
    yield MAIN, main
    for symbol, (name, *values) in ELASTICITIES.items():
        for value in values:
            changed = replace(data, elasticities=replace(data.elasticities, **{name: value}))  # type: ignore[arg-type]
            yield f"{symbol} = {value}", rebased(remove_wedge(changed))
    if 1 < data.elasticities.sigma <= data.elasticities.rho:
        yield "Flexible markups", rebased(remove_wedge(replace(data, markups="flexible")))
    yield "Changing profits", replace(main, profits="changing")

"""The model in two calls: `calibrate`, then `counterfactual`."""

from dataclasses import replace

from gtrade.firms.harmonise import harmonise_firms
from gtrade.firms.records import Firms
from gtrade.settings.data import FinalImports
from gtrade.settings.scenario import Scenario
from gtrade.settings.shocks import Markups, Profits
from gtrade.shocks.accounts import GdpWeights, Response, measure
from gtrade.shocks.economy import Economy
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.equilibrium import solve
from gtrade.shocks.rescaling import rescale
from gtrade.shocks.scenario import scenario_shock
from gtrade.shocks.shock import Shock, named_shock
from gtrade.shocks.variants import sector_producers
from gtrade.shocks.wedge import rebased, remove_wedge
from gtrade.world.harmonise import harmonise_world
from gtrade.world.table import World


def calibrate(
    world: World,
    firms: Firms | None = None,
    *,
    home: str = "FRA",
    elasticities: Elasticities | None = None,
    final_imports: FinalImports = "domestic",
    markups: Markups = "constant",
    profits: Profits = "fixed",
) -> Economy:
    """An economy in equilibrium: the baseline model, or without `firms` the sectoral one."""
    harmonised = harmonise_world(world, home, final_imports)
    if firms is None:
        producers = sector_producers(harmonised)
    else:
        producers, _ = rescale(harmonised, harmonise_firms(firms, world, harmonised)[0])
    data = Economy(harmonised, producers, elasticities or Elasticities(), markups)
    return replace(rebased(remove_wedge(data)), profits=profits)


def counterfactual(
    economy: Economy,
    shock: Shock | Scenario | str = "world-tfp",
    size: float = 0.1,
    *,
    gdp_weights: GdpWeights = "observed",
) -> Response:
    """Home's response to a `Shock` or `Scenario`, or to `world-tfp`, `world-demand` or `tfp:COUNTRY` of this size."""
    if isinstance(shock, str):
        shock = named_shock(economy, shock, size)
    elif isinstance(shock, Scenario):
        shock = scenario_shock(economy, shock)
    return measure(solve(economy, shock), gdp_weights)

"""B.2.2: the data do not clear markets, so solve once without a shock and start from there."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks import ces
from gtrade.shocks.economy import Economy
from gtrade.shocks.equilibrium import Equilibrium, solve
from gtrade.shocks.producers import Producers
from gtrade.shocks.shock import Shock

NOISE = 1e-9
"""A flow below this share of its old size is the solver's error around zero."""


def remove_wedge(economy: Economy) -> Equilibrium:
    """The equilibrium that the calibrated shares imply. Profits are fixed meanwhile, whatever they do afterwards."""
    economy = economy if economy.profits == "fixed" else replace(economy, profits="fixed")
    try:
        return solve(economy, Shock.none(economy))
    except ConvergenceError as error:
        raise ConvergenceError(f"The wedge between the data and the model could not be removed. {error}") from None


def rebased(equilibrium: Equilibrium) -> Economy:
    """The economy whose flows and shares are this equilibrium's (B.17 with the wedge set to zero)."""
    economy, state = equilibrium.economy, equilibrium.state
    n, j = economy.output.shape
    appeal = ces.appeal(ces.term(state.price, economy.elasticities.eta), economy.elasticities.eta)
    intermediate = np.multiply(
        economy.input_share.transpose(1, 0, 2).reshape(n, j, n, j), state.input_demand, order="C"
    )
    intermediate *= appeal[..., None]
    intermediate[:, :, economy.home] = state.home_outlays.inputs
    intermediate[intermediate < NOISE * economy.table.intermediate] = 0
    table = replace(economy.table, intermediate=intermediate, final=state.final)

    producers = _producers(equilibrium)
    labor_share = state.labor_share.copy()
    labor_share[economy.home] = _mean_labor_share(producers, equilibrium.firms.costs)
    return replace(economy, world=replace(economy.world, table=table, labor_share=labor_share), producers=producers)


def wedge_effects(data: Economy, wedge_free: Economy) -> pd.DataFrame:
    """The main flows before and after, in the table's money unit."""

    def flows(economy: Economy) -> dict[str, float]:
        sales, home = economy.sales, economy.home
        at_home = sales[home, :, home].sum()
        return {
            "Home's sales": sales[home].sum(),
            "Home's exports": sales[home].sum() - at_home,
            "Home's imports": sales[:, :, home].sum() - at_home,
            "Home's final spending": economy.spending[home],
            "World sales": sales.sum(),
        }

    frame = pd.DataFrame({"data": flows(data), "wedge_free": flows(wedge_free)}).rename_axis("flow").reset_index()
    return frame.assign(change=100 * (ratio(frame["wedge_free"], frame["data"], empty=1) - 1))


def _mean_labor_share(producers: Producers, costs: Floats) -> Floats:
    """Labour's share of each sector's costs."""
    return ratio(producers.by_sector(producers.labor_share * costs), producers.by_sector(costs), empty=1)


def _producers(equilibrium: Equilibrium) -> Producers:
    """B.11, B.14 and B.15."""
    economy, firms = equilibrium.economy, equilibrium.firms
    old, eta = economy.producers, economy.elasticities.eta
    importer, shares = old.imports.producer, firms.shares()
    input_appeal = ces.appeal(firms.input_term, eta)
    import_appeal = ces.appeal(firms.import_term, eta)
    return replace(
        old,
        labor_share=firms.labor_share,
        home_share=shares[: len(old)],
        exports=replace(old.exports, share=shares[len(old) :]),
        domestic_share=old.domestic_share * ces.appeal(firms.domestic_term, eta)[old.sector] / input_appeal,
        imports=old.imports.scaled(import_appeal[old.sector[importer], old.imports.market] / input_appeal[importer]),
        import_mix=old.import_mix * ces.appeal(firms.source_term, eta)[..., None] / import_appeal[:, -1],
    )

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
    closure = economy.closure
    zero = closure.deficits == "zero" and economy.markups == "none"
    meanwhile = closure.changed(labor_markets=closure.wedge, deficits="zero" if zero else "fixed")
    profits = economy.profits if economy.markups == "none" else "fixed"
    same = (meanwhile, profits) == (closure, economy.profits)
    data = economy if same else replace(economy, closure=meanwhile, profits=profits)
    try:
        found = solve(data, Shock.none(data))
    except ConvergenceError as error:
        raise ConvergenceError(f"The wedge between the data and the model could not be removed. {error}") from None
    return replace(found, economy=data.under(labor_markets=closure.labor_markets))


def calibrated(data: Economy, solved: Equilibrium | None = None) -> Economy:
    """The base of every counterfactual: no wedge, and no deficits if the conventions say so.

    `solved` is `remove_wedge(data)`, where that is at hand.
    """
    base = rebased(solved or remove_wedge(data))
    balanced_already = base.closure.deficits == "zero"
    base = replace(base, closure=data.closure, profits=data.profits)
    return rebased(solve(base, Shock.none(base))) if data.closure.deficits == "zero" and not balanced_already else base


def rebased(equilibrium: Equilibrium) -> Economy:
    """The economy whose flows, shares and taxes are this equilibrium's (B.17 with the wedge set to zero)."""
    economy, state = equilibrium.economy, equilibrium.state
    markets, outlays = state.markets, state.home_outlays
    intermediate = markets.sectors.purchases(state.input_demand)
    intermediate[:, :, economy.home] = outlays.inputs
    if outlays.import_surcharge is not None:
        intermediate[:, :, economy.home] -= outlays.import_surcharge
    if markets.taxed:
        intermediate /= markets.duty[..., None]
    for flows, old in zip(intermediate, economy.table.intermediate, strict=True):
        flows[flows < NOISE * old] = 0
    table = replace(economy.table, intermediate=intermediate, final=np.divide(state.final, markets.duty, order="C"))

    producers = _producers(equilibrium)
    labor_share = state.labor_share.copy()
    labor_share[economy.home] = _mean_labor_share(producers, equilibrium.firms.costs)
    world = replace(economy.world, table=table, labor_share=labor_share)
    if markets.taxed:
        world = replace(world, tariffs=markets.tariff, export_taxes=markets.export_tax)
    # Households' wages have grown with labour supply, and producers' with demand.
    weight = float(economy.wage_income.sum() / economy.wage_bill.sum()) / (1 + equilibrium.slack)
    return replace(economy, world=world, producers=producers, wage_weight=weight)


def wedge_effects(data: Economy, wedge_free: Economy) -> pd.DataFrame:
    """The main flows before and after, in the table's money unit, and home's trade in percent of its value added."""

    def flows(economy: Economy) -> dict[str, float]:
        sales, home = economy.sales, economy.home
        at_home = sales[home, :, home].sum()
        exports, imports = sales[home].sum() - at_home, sales[:, :, home].sum() - at_home
        value_added = sales[home].sum() - economy.home_inputs.sum()
        return {
            "Home's sales": sales[home].sum(),
            "Home's exports": exports,
            "Home's imports": imports,
            "Home's final spending": economy.spending[home],
            "World sales": sales.sum(),
            "Home's exports, % of its value added": 100 * exports / value_added,
            "Home's imports, % of its value added": 100 * imports / value_added,
        }

    frame = pd.DataFrame({"data": flows(data), "wedge_free": flows(wedge_free)}).rename_axis("flow").reset_index()
    return frame.assign(change=100 * (ratio(frame["wedge_free"], frame["data"], empty=1) - 1))


def trade_gap(data: Economy, base: Economy) -> float:
    """How far the base's trade is from the table's: the sum of its flows' absolute gaps, over all the table's trade."""
    across = (1 - np.eye(len(data.output)))[:, None]
    return float(ratio((np.abs(base.sales - data.sales) * across).sum(), (data.sales * across).sum()))


def _mean_labor_share(producers: Producers, costs: Floats) -> Floats:
    """Labour's share of each sector's costs."""
    return ratio(producers.by_sector(producers.labor_share * costs), producers.by_sector(costs), empty=1)


def _producers(equilibrium: Equilibrium) -> Producers:
    """B.11, B.14 and B.15."""
    economy, firms = equilibrium.economy, equilibrium.firms
    old, eta = economy.producers, economy.elasticities.eta
    shares, per_input = firms.shares(), 1 / ces.appeal(firms.input_term, eta)
    basket_appeal, source_appeal = ces.appeal(firms.domestic_term, eta), economy.input_origins.appeal(firms.source_term)
    new = replace(
        old,
        labor_share=firms.labor_share,
        home_share=shares[: len(old)],
        exports=replace(old.exports, share=shares[len(old) :]),
        domestic_share=old.domestic_share * basket_appeal[old.sector] * per_input,
    )
    importer, market = old.imports.producer, old.imports.market
    if firms.importers is None:
        import_appeal = ces.appeal(firms.import_term, eta)
        return replace(
            new,
            imports=old.imports.scaled(import_appeal[old.sector[importer], market] * per_input[importer]),
            import_mix=old.import_mix * source_appeal[..., None] / import_appeal[:, -1],
        )
    extra, tariff = firms.importers.extra_domestic, None
    if firms.import_tariff is not None:
        tariff = firms.import_tariff * (1 + equilibrium.state.markets.tariff[:, :, economy.home].ravel())[market] - 1
    return replace(
        new,
        imports=firms.importers.bought.scaled(source_appeal.ravel()[market] * per_input[importer]),
        basket=firms.basket.purchases(1 / basket_appeal[None])[:, :, 0],
        extra_domestic=extra.scaled(per_input[extra.producer]),
        tariff=tariff,
    )

"""Make an equilibrium the base of further counterfactuals."""

from dataclasses import replace

import numpy as np

from gtrade.numerics.arrays import Floats, ratio
from gtrade.shocks.base import ces
from gtrade.shocks.base.common_baskets import CommonBuyers
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.producers import Producers
from gtrade.shocks.kernels.tables import Factors, multiply_out
from gtrade.shocks.solver.solution import Equilibrium

NOISE = 1e-9
"""A flow below this share of its old size is the solver's error around zero."""


def rebased(equilibrium: Equilibrium) -> Economy:
    """The economy whose flows, shares and taxes are this equilibrium's (B.17 with the wedge set to zero)."""
    economy, state = equilibrium.economy, equilibrium.state
    markets, (intermediate, factors) = state.markets, _inputs(equilibrium)
    table = replace(economy.table, intermediate=intermediate, final=np.divide(state.final, markets.duty, order="C"))

    producers = _producers(equilibrium)
    labor_share = state.labor_share.copy()
    labor_share[economy.home] = _mean_labor_share(producers, equilibrium.firms.costs)
    world = replace(economy.world, table=table, labor_share=labor_share)
    if markets.taxed:
        world = replace(world, tariffs=markets.tariff, export_taxes=markets.export_tax)
    # Households' wages have grown with labour supply, and producers' with demand.
    weight = float(economy.wage_income.sum() / economy.wage_bill.sum()) / (1 + equilibrium.slack)
    new = replace(economy, world=world, producers=producers, wage_weight=weight)
    return new.knowing(factors) if factors else new


def _inputs(equilibrium: Equilibrium) -> tuple[Floats, Factors | None]:
    """The new table of inputs at producers' prices, and its factors if foreign buyers have common origins."""
    economy, state, home = equilibrium.economy, equilibrium.state, equilibrium.economy.home
    sectors, duty, outlays = state.markets.sectors, state.markets.duty, state.home_outlays
    old = economy.table.intermediate
    at_home = outlays.inputs if outlays.import_surcharge is None else outlays.inputs - outlays.import_surcharge
    at_home, factors = _without_noise(at_home / duty[:, :, home, None], old[:, :, home]), None
    if isinstance(sectors, CommonBuyers):
        demand = _without_noise(state.input_demand.copy(), sectors.baskets.spending)
        paid, mix, exact = sectors.purchase_factors(demand)
        sold = _without_noise(np.divide(paid, duty, order="C"), economy.input_factors.sold)
        flows, factors = multiply_out(sold, mix), Factors(sold, mix, exact)
        sold[:, :, home], exact[home] = at_home.sum(axis=2), False
    else:
        flows = sectors.purchases(state.input_demand, duty)
        for new, before in zip(flows, old, strict=True):
            _without_noise(new, before)
    flows[:, :, home] = at_home
    return flows, factors


def _without_noise(flows: Floats, old: Floats) -> Floats:
    flows[flows < NOISE * old] = 0
    return flows


def _mean_labor_share(producers: Producers, costs: Floats) -> Floats:
    """Labour's share of each sector's costs."""
    return ratio(producers.by_sector(producers.labor_share * costs), producers.by_sector(costs), empty=1)


def _producers(equilibrium: Equilibrium) -> Producers:
    """B.11, B.14 and B.15."""
    economy, firms = equilibrium.economy, equilibrium.firms
    old, eta = economy.producers, economy.parameters.eta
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

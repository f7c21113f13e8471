"""Caliendo and Parro's model of sectors, which tells the solver where to start. No result is taken from it.

Without firms, and with data from national accounts, the long run of the preset `policy` is that model. Its unknowns are
wages and each market's price and spending, so a step costs a fraction of a sweep. One sweep then confirms the answer.
"""

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, ratio
from gtrade.numerics.fixed_point import anderson
from gtrade.shocks.base.common_baskets import origin_shares
from gtrade.shocks.base.economy import SMALL_SECTOR, Economy
from gtrade.shocks.base.shock import Shock
from gtrade.shocks.blocks.budgets import Budgets
from gtrade.shocks.blocks.markets import Markets
from gtrade.shocks.blocks.unknowns import Aggregates
from gtrade.shocks.kernels import sectors as kernels
from gtrade.shocks.solver.steps import RESPENT, TRADE

MAX_STEPS = 60


def is_sector_model(economy: Economy, shock: Shock) -> bool:
    """Whether this economy and shock have nothing that Caliendo and Parro's model lacks."""
    p, beyond = economy.parameters, (shock.firms, shock.imports, shock.exports, shock.coalition, shock.embargo)
    return (
        len(economy.producers) == len(p.sigma)
        and (economy.markups, economy.closure.labor_markets) == ("none", "clear")
        and p.eta == p.phi == p.final_elasticity == 1
        and not (p.frisch or p.specific_share or p.sticky_wages)
        and bool((p.sigma == p.sigma_inputs).all() and economy.input_origins.steep.all())
        and all(part is None for part in (*beyond, shock.export_tax))
        and not economy.world.export_tax.any()
        and economy.common_input_baskets is not None
    )


@np.errstate(all="ignore")
def sector_equilibrium(economy: Economy, markets: Markets, budgets: Budgets, tolerance: float) -> Aggregates | None:
    """The solver's unknowns at that model's equilibrium, or None if it was not found."""
    (n, j), home = economy.output.shape, economy.home
    share, spending = origin_shares(economy.paid)
    model, steps = _model(economy, markets, budgets, share), _steps(economy, np.einsum("nnj->nj", share), spending)
    cost, appeal, market, output, inputs = np.empty((5, n, j))
    new = kernels.Implied(cost, appeal, market, output, inputs, np.empty(n))

    def step(x: Floats) -> Floats:
        guess, move = x.reshape(n, -1), np.empty((n, 1 + 2 * j))
        kernels.imply(model, steps.unit, guess, new)
        kernels.step(model, steps, guess, new, move)
        return move.ravel()

    start = np.concatenate([np.zeros((n, 1 + j)), spending / steps.unit], axis=1).ravel()
    try:
        wage = anderson(step, start, tolerance=tolerance, max_evaluations=MAX_STEPS).x[:: 1 + 2 * j]
    except ConvergenceError:
        return None
    output[home] = inputs[home] * model.paid[home, home] * appeal[home] / market[home]
    return Aggregates(wage, cost, output, new.other_income - (economy.spending - economy.wage_bill))


def _model(economy: Economy, markets: Markets, budgets: Budgets, share: Floats) -> kernels.Sectors:
    """Given each origin's `share` of each market in the base. (destination, origin, sector)"""
    assert economy.common_input_baskets is not None
    labor_share, home = np.ascontiguousarray(economy.world.labor_share), economy.home
    inputs = economy.common_input_baskets.sector_share * (1 - labor_share)[:, None]
    bought = (economy.world.duty[:, :, home].T[:, None] @ economy.table.intermediate[:, :, home].swapaxes(0, 1))[:, 0]
    inputs[home] = bought * ratio(1 - labor_share[home], bought.sum(axis=0))
    paid, final_share = share * markets.final_factor, np.ascontiguousarray(economy.consumption_share.T)
    fixed = budgets.deficits(0)
    return kernels.Sectors(
        economy.sigma - 1, labor_share, inputs, final_share, paid, paid * markets.net_of_tax, economy.wage_bill, fixed,
        budgets.deficits(1) - fixed,
    )  # fmt: skip


def _steps(economy: Economy, own: Floats, spending: Floats) -> kernels.Steps:
    """Given each country's `own` share of its markets, and their `spending`. (country, sector)"""
    inputs = np.maximum(spending - economy.consumption_share.T * economy.spending[:, None], 0)
    mix, passed_on = ratio(inputs, inputs.sum(axis=1, keepdims=True)), own * (1 - economy.world.labor_share)
    lost = (economy.output - own * own * spending) @ (economy.sigma - 1)
    return kernels.Steps(
        unit=spending + SMALL_SECTOR * spending.sum(axis=1, keepdims=True),
        own=own.copy(),
        passed_on=passed_on / (1 - np.vecdot(mix, passed_on))[:, None],
        input_mix=mix,
        wage=1 / (1 - RESPENT + TRADE * lost / economy.output.sum(axis=1)),
    )

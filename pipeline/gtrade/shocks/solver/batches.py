"""The paper's model under many productivity shocks at once. It tells the solver where to start, and gives no result.

With Cobb-Douglas production and no taxes, such shocks leave all buyers their shares of inputs. Each share is then read
once for all shocks, and no flow is formed. The last axis of every array here is the shock.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import side_by_side
from gtrade.numerics.fixed_point import guided
from gtrade.numerics.history import History
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.producers import Links
from gtrade.shocks.base.shock import Shock
from gtrade.shocks.blocks.budgets import Budgets
from gtrade.shocks.blocks.unknowns import Aggregates, layout
from gtrade.shocks.kernels.batches import BATCH, gather, scatter
from gtrade.shocks.solver.batch_home import BatchAverages, BatchFirms
from gtrade.shocks.solver.steps import country_steps

FEWEST = 6
"""Shocks from which a batch pays, even though it must be filled up with empty ones."""
MARGIN, MAX_STEPS = 0.9, 100
"""The share of the solver's tolerance that a batch may leave, and the steps in which it must."""


def suit_batches(economy: Economy, shocks: Sequence[Shock]) -> bool:
    """Whether this economy and these shocks have nothing that the model here lacks."""
    p = economy.parameters
    return (
        len(shocks) >= FEWEST
        and 2 * economy.output.size <= np.iinfo(np.uint16).max
        and not (economy.nested or economy.world.taxed or economy.markups == "flexible")
        and p.eta == p.phi == p.final_elasticity == 1
        and not (p.specific_share or p.sticky_wages or (p.sigma == 1).any())
        and all(replace(one, productivity=0 * one.productivity).is_none and one.coalition is None for one in shocks)
    )


def batch_starts(economy: Economy, shocks: Sequence[Shock], tolerance: float) -> list[Aggregates]:
    """For each shock, the nearest to its equilibrium that its batch came."""
    empty = [np.zeros(economy.output.shape)] * (-len(shocks) % BATCH)
    model, productivity = BatchModel(economy), [shock.productivity for shock in shocks] + empty
    batches = [np.stack(productivity[first : first + BATCH], axis=-1) for first in range(0, len(shocks), BATCH)]
    with threadpool_limits(1, "blas"):  # Its threads would compete with ours, and change the sums.
        solved = list(side_by_side(partial(model.solve, tolerance=tolerance), batches))
    return [Aggregates.unpacked(economy, x) for x in np.concatenate(solved)[: len(shocks)]]


class BatchModel:
    """Sellers are (2 × country, sector), as in `Markets`: each origin, and then home in each destination."""

    def __init__(self, economy: Economy) -> None:
        self._economy, self._budgets, self._steps = economy, Budgets(economy), country_steps(economy)
        (n, j), home, rows = economy.output.shape, economy.home, economy.input_baskets
        row, buyer = np.nonzero(rows.share > 0)
        seller, cell = rows.sellers(home, n)[row], (rows.place[row] * j + buyer).astype(np.uint16)
        self._inputs = Links.of(cell, seller, rows.share[row, buyer], n * j).arrays
        self._labor_share = economy.world.labor_share[..., None]
        households = economy.common_final_baskets
        self._final_share = np.zeros((j, n, 2 * n))
        """(sector, destination, seller)"""
        self._final_share[:, :, :n] = households.origin_share.transpose(2, 0, 1)
        self._final_share[:, np.arange(n), n + np.arange(n)] = self._final_share[:, :, home]
        self._final_share[:, :, home] = 0
        self._consumption_share = households.sector_share.transpose(1, 0, 2)

    def solve(self, productivity: Floats, tolerance: float) -> Floats:
        """From a batch of ln â (country, sector, shock) to packed `Aggregates`. (shock, unknown)"""
        economy, (n, j) = self._economy, self._economy.output.shape
        assert productivity.shape == (n, j, BATCH)
        true, rough = (
            partial(self._gaps, productivity, home) for home in (BatchFirms(economy), BatchAverages(economy))
        )
        start = np.tile(Aggregates.unchanged(economy).packed(economy), BATCH)
        with np.errstate(all="ignore"):
            x, _ = guided(
                true, rough, start, tolerance=MARGIN * tolerance, max_evaluations=MAX_STEPS,
                damping=lambda gaps: self._steps.for_each(_columns(gaps)).T.ravel(), history=History(len(start), BATCH),
            )  # fmt: skip
        return x.reshape(BATCH, -1)

    def _gaps(self, productivity: Floats, firms: BatchFirms | BatchAverages, x: Floats) -> Floats:
        """`Sweeps.gaps`, for one shock after the other in one vector."""
        economy, places, home = self._economy, layout(self._economy), self._economy.home
        guess, unit = places.split_rows(_columns(x)), economy.output_unit[..., None]
        wage, (cost, output) = guess["wage"], (guess[name].reshape(productivity.shape) for name in ("cost", "output"))
        home_cost = firms.set_prices(wage[home], cost - productivity).swapaxes(0, 1)
        price = np.concatenate([cost - productivity, home_cost - productivity[home]])
        cost = self._costs(wage, price)
        cost[home] = home_cost[home]

        earned, sold = self._households(wage, guess["profit"], price)
        from_home = self._add_inputs(sold, output * unit)
        sales_at_home = from_home.sum(axis=(0, 1))
        from_home[home] += output[home] * unit[home]
        labor, bought = firms.meet(from_home.swapaxes(0, 1))
        output = sold[: len(wage)] + bought

        wages = economy.cost_share * (self._labor_share * output).sum(axis=1)
        profits = (1 - economy.cost_share) * output.sum(axis=1)
        wages[home], profits[home] = labor, sales_at_home + bought[home].sum(axis=0) - labor - bought.sum(axis=(0, 1))
        implied = {"cost": cost.reshape(-1, BATCH), "output": (output / unit).reshape(-1, BATCH)}
        return places.join_rows(implied | self._incomes(wage, earned, wages, profits), BATCH).T.ravel() - x

    def _costs(self, wage: Floats, price: Floats) -> Floats:
        """T5 and T6: foreign sectors' log costs, given log wages and sellers' log prices."""
        inputs = np.zeros((*self._economy.output.shape, BATCH))
        gather(self._inputs, price.reshape(-1, BATCH), inputs.reshape(-1, BATCH))
        return self._labor_share * wage[:, None] + (1 - self._labor_share) * inputs

    def _households(self, wage: Floats, other_income: Floats, price: Floats) -> tuple[Floats, Floats]:
        """T7, T8 and T11: the gross change in their earnings, and what they buy from each seller."""
        economy, power = self._economy, 1 - self._economy.sigma[:, None, None]
        appeal = np.exp(power * price.swapaxes(0, 1))
        index = self._final_share @ appeal + (self._consumption_share == 0)
        cpi = (self._consumption_share / power * np.log(index)).sum(axis=0)
        earned = np.exp(wage + economy.parameters.frisch * (wage - cpi))
        spending = economy.spending[:, None] * (1 + other_income) + economy.wage_income[:, None] * (earned - 1)
        bought = appeal * (self._final_share.swapaxes(1, 2) @ (self._consumption_share * spending / index))
        return earned, bought.swapaxes(0, 1).copy()

    def _add_inputs(self, sold: Floats, output: Floats) -> Floats:
        """T9: add foreign sectors' inputs to what each seller has `sold`. Returns home's part, by destination."""
        budgets = self._economy.cost_share * (1 - self._labor_share) * output
        scatter(self._inputs, budgets.reshape(-1, BATCH), sold.reshape(-1, BATCH))
        return sold[len(output) :]

    def _incomes(self, wage: Floats, earned: Floats, wages: Floats, profits: Floats) -> dict[str, Floats]:
        """T12 to T15: the new `wage` and `profit`, given what producers pay in `wages` and keep as `profits`."""
        economy, value_added, income = self._economy, (wages + profits).sum(axis=0), np.zeros(wage.shape)
        excess = np.log(wages / (economy.wage_bill[:, None] * earned))
        numeraire = economy.balanced * np.log(value_added / self._budgets.value_added.sum())
        if economy.closure.labor_markets == "slack":
            numeraire = economy.wage_bill @ excess / economy.wage_bill.sum() + wage[economy.home]
        if economy.balanced:
            deficits = np.column_stack([self._budgets.deficits(world) for world in value_added])
            income = profits + deficits - (economy.spending - economy.wage_bill)[:, None]
        return {"wage": wage + excess - numeraire, "profit": income / economy.spending[:, None]}


def _columns(x: Floats) -> Floats:
    """From one shock after the other to (unknown, shock)."""
    return x.reshape(BATCH, -1).T.copy()

"""The Jacobian, factorised for solving forwards in many directions.

Given each country's wage and other income, costs solve one Leontief system, and then output solves another. That
leaves one equation for each of those incomes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse
from threadpoolctl import threadpool_limits

from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import side_by_side
from gtrade.numerics.linear_graph import LinearGraph, Values
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.blocks.unknowns import layout
from gtrade.shocks.solver.steps import country_steps

FLOWS = ("price", "paid", "received", "nest_bill", "nest_shift")
"""The variables with a value for each flow. They are forty times the size of the others, and are substituted out."""
MINOR = 0.01
"""Gaps in costs below this share of the largest gap are left to move output at the next Newton step."""


@dataclass(frozen=True, eq=False)
class Leontief:
    """The factors of one minus an unknown's response to itself."""

    factors: tuple[Floats, Any]

    def solve(self, gaps: Floats) -> Floats:
        return np.asarray(linalg.lu_solve(self.factors, gaps, check_finite=False))

    def roughly(self, gaps: Floats) -> Floats:
        """In single precision, which is twice as fast and plenty for a step."""
        lu, pivots = self._single
        return np.asarray(linalg.lapack.sgetrs(lu, pivots.copy(), gaps.astype(np.float32))[0], float)

    @cached_property
    def _single(self) -> tuple[np.ndarray, Any]:
        return self.factors[0].astype(np.float32), self.factors[1]


class Jacobian:
    """Of the linearised `graph`, at the economy's base."""

    def __init__(self, graph: LinearGraph, economy: Economy) -> None:
        self._layout, self._cells = layout(economy), economy.output.size
        # Where other income is fixed, it follows no unknown, and leaving it out halves the work.
        self._names = ["wage", "profit"] if economy.balanced or economy.world.taxed else ["wage"]
        self._implied = [f"new_{name}" for name in self._names]
        unknowns, new = ["cost", "output", *self._names], ["new_cost", "new_output", *self._implied]
        self._graph = graph.without(FLOWS, [*unknowns, "productivity"], new)
        self._pass_through = country_steps(economy).pass_through
        with threadpool_limits(1, "blas"):
            self._cost, self._output = side_by_side(self._leontief, ["cost", "output"])
        incomes = np.eye(len(self._names) * len(economy.output))
        each_income = dict(zip(self._implied, self._split(incomes), strict=True))
        self._from_output = self._graph.backward(each_income, ["output"])[0].T
        self._on_cost, self._on_output, implied = self._given_incomes(self._by_name(incomes))
        self._incomes = linalg.inv(incomes - implied)

    def respond(self, productivity: Floats) -> Values:
        """The unknowns' response to each column of shocks (cell, direction), with the shocks."""
        shock = {"productivity": productivity}
        return shock | self._clear(*self._given_incomes(shock))

    def newton_step(self, gaps: Floats) -> Floats:
        gap = self._layout.split_rows(gaps[:, None])
        cost, output = self._pass_through(gap["cost"])[:, None], gap["output"]
        incomes = np.concatenate([gap[name] for name in self._names])
        if np.abs(cost).max() > MINOR * np.abs(gaps).max():
            cost = self._cost.roughly(gap["cost"])
            on_output, *on_incomes = self._graph.forward({"cost": cost}, ["new_output", *self._implied])
            output, incomes = output + on_output, incomes + np.vstack(on_incomes)
        output = self._output.roughly(output)
        return self._layout.join(gap | self._clear(cost, output, incomes + self._from_output @ output))

    def _split(self, incomes: Floats) -> list[Floats]:
        return list(incomes.reshape(len(self._names), -1, incomes.shape[1]))

    def _by_name(self, incomes: Floats) -> Values:
        return dict(zip(self._names, self._split(incomes), strict=True))

    def _leontief(self, name: str) -> Leontief:
        (own,) = self._graph.forward({name: -sparse.eye_array(self._cells, format="csr")}, [f"new_{name}"])
        matrix = own.toarray(order="F")
        matrix[np.diag_indices_from(matrix)] += 1
        return Leontief(linalg.lu_factor(matrix, overwrite_a=True, check_finite=False))

    def _given_incomes(self, inputs: Values) -> tuple[Floats, Floats, Floats]:
        """The costs and output that follow from these inputs, and the incomes that all of them imply."""
        cost = self._cost.solve(self._graph.forward(inputs, ["new_cost"])[0])
        output, *implied = self._graph.forward(inputs | {"cost": cost}, ["new_output", *self._implied])
        output = self._output.solve(output)
        return cost, output, np.vstack(implied) + self._from_output @ output

    def _clear(self, cost: Floats, output: Floats, gap: Floats) -> Values:
        """The unknowns that move, once incomes close their `gap`."""
        incomes = self._incomes @ gap
        cost, output = cost + self._on_cost @ incomes, output + self._on_output @ incomes
        return self._by_name(incomes) | {"cost": cost, "output": output}

"""Exact derivatives of the equilibrium: each firm's influence on GDP, and its elasticity to each country."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.linear_graph import Values
from gtrade.shocks.accounts import GdpWeights
from gtrade.shocks.economy import Economy
from gtrade.shocks.equilibrium import Equilibrium, solve
from gtrade.shocks.iteration import Aggregates
from gtrade.shocks.linearised import linearise
from gtrade.shocks.shock import Shock

UNKNOWNS = ("wage", "cost", "output")
COUNTRIES_AT_ONCE = 8
"""Bounds the memory that firm-level results take on the way."""


@dataclass(frozen=True, eq=False)
class Exposure:
    """Elasticities to the productivity of each country, in all its sectors."""

    firms: Floats
    """Of real value added, B.18's ε; NaN for a producer that sells nothing. (producer, country)"""
    gdp: Floats
    """Of home's real GDP. (country,)"""
    own_gdp: Floats
    """Of the country's own real GDP. (country,)"""


class Derivatives:
    """The model's Jacobian at its base equilibrium, factorised.

    Given wages, costs solve one Leontief system, and then output solves another. That leaves one equation for
    each country's wage.
    """

    def __init__(self, economy: Economy, gdp_weights: GdpWeights = "observed") -> None:
        if (economy.markups, economy.profits) != ("constant", "fixed"):
            raise InputError("Derivatives are for constant markups and fixed profits. Calibrate with those.")
        self.economy, self._graph = economy, linearise(economy, gdp_weights)
        self._cost, self._output = self._leontief("cost"), self._leontief("output")
        wages = np.eye(len(economy.output))
        self._wage_on_cost, self._wage_on_output, implied = self._given_wages({"wage": wages})
        self._wage = linalg.inv(wages - implied)

    def influence(self) -> Floats:
        """λ: the elasticity of real GDP to each producer's own productivity, from one adjoint solve. (producer,)"""
        backward, gdp = self._graph.backward, {"gdp": np.ones((1, 1))}
        wage, cost, output, direct = backward(gdp, [*UNKNOWNS, "firm_productivity"])
        wage = self._wage.T @ (wage + self._wage_on_cost.T @ cost + self._wage_on_output.T @ output)
        weights = {"new_wage": wage}
        weights["new_output"] = _solve(self._output, output + backward(weights, ["output"])[0], transposed=True)
        weights["new_cost"] = _solve(self._cost, cost + backward(weights, ["cost"])[0], transposed=True)
        return np.asarray(direct + backward(weights, ["firm_productivity"])[0])[:, 0]

    def exposure(self) -> Exposure:
        """Every producer's response to every country."""
        economy, (n, j) = self.economy, self.economy.output.shape
        moves = self._respond(np.repeat(np.eye(n), j, axis=0))
        firms, gdp = np.empty((len(economy.producers), n), order="F"), np.empty(n)
        for first in range(0, n, COUNTRIES_AT_ONCE):
            some = slice(first, first + COUNTRIES_AT_ONCE)
            part = {name: move[:, some] for name, move in moves.items()}
            firms[:, some], gdp[some] = self._graph.forward(part, ["growth", "gdp"])
        firms[economy.producer_sales == 0] = np.nan
        own_gdp = self._graph.forward(moves, ["foreign_gdp"])[0].diagonal().copy()
        own_gdp[economy.home] = gdp[economy.home]
        return Exposure(firms, gdp, own_gdp)

    def solve_each(self, shocks: Iterable[Shock]) -> Iterator[Equilibrium]:
        """The exact equilibrium of each shock, by Newton's method with this Jacobian from the first-order answer."""
        economy, shocks = self.economy, list(shocks)
        moves = self._respond(np.column_stack([shock.productivity.ravel() for shock in shocks]))
        base = Aggregates.unchanged(economy)
        for column, shock in enumerate(shocks):
            wage, cost, output = (moves[name][:, column] for name in UNKNOWNS)
            output = base.output + economy.output_unit * np.expm1(output.reshape(base.output.shape))
            start = Aggregates(wage, cost.reshape(output.shape), output, base.profit)
            yield solve(economy, shock, start=start, newton=self.newton_step)

    def newton_step(self, gaps: Floats) -> Floats:
        """For `solve`, in this economy or one much like it."""
        n = len(self._wage)
        cost, output, wage = self._given_wages({}, gaps[n:-n].reshape(2, -1, 1))
        return np.r_[np.concatenate(self._clear_labor(cost, output, wage + gaps[:n, None]))[:, 0], gaps[-n:]]

    def _leontief(self, name: str) -> Any:
        """The factors of one minus the response of an unknown to itself."""
        (own,) = self._graph.forward({name: sparse.eye_array(self.economy.output.size, format="csr")}, [f"new_{name}"])
        matrix = -own.toarray()
        matrix[np.diag_indices_from(matrix)] += 1
        return linalg.lu_factor(matrix, overwrite_a=True, check_finite=False)

    def _given_wages(self, inputs: Values, gaps: Any = (0, 0)) -> tuple[Floats, Floats, Floats]:
        """The costs and output that close their own two `gaps`, and the wages that these imply."""
        forward = self._graph.forward
        cost = _solve(self._cost, gaps[0] + forward(inputs, ["new_cost"])[0])
        output, wage = forward(inputs | {"cost": cost}, ["new_output", "new_wage"])
        output = _solve(self._output, gaps[1] + output)
        return cost, output, wage + forward({"output": output}, ["new_wage"])[0]

    def _clear_labor(self, cost: Floats, output: Floats, gap: Floats) -> list[Floats]:
        wage = self._wage @ gap
        return [wage, cost + self._wage_on_cost @ wage, output + self._wage_on_output @ wage]

    def _respond(self, productivity: Floats) -> Values:
        """The unknowns' response to each column of shocks (cell, direction), with the shocks."""
        shock = {"productivity": productivity}
        return shock | dict(zip(UNKNOWNS, self._clear_labor(*self._given_wages(shock)), strict=True))


def _solve(factors: Any, values: Floats, transposed: bool = False) -> Floats:
    return np.asarray(linalg.lu_solve(factors, values, trans=int(transposed), check_finite=False))

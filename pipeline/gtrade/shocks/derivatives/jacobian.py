"""Exact derivatives of the equilibrium: to each firm's productivity, each country's, and every tariff."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property, partial
from operator import call
from typing import Any

import numpy as np

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import side_by_side
from gtrade.numerics.fixed_point import anderson
from gtrade.numerics.linear_graph import LinearGraph, Values
from gtrade.report.notebook import Brief
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.shock import Shock
from gtrade.shocks.blocks.unknowns import Aggregates, layout
from gtrade.shocks.derivatives.factors import Jacobian
from gtrade.shocks.derivatives.linearised import linearise
from gtrade.shocks.results.accounts import GdpWeights
from gtrade.shocks.solver.batches import batch_starts, suit_batches
from gtrade.shocks.solver.equilibrium import MAX_SWEEPS, TOLERANCE, Equilibrium, solve
from gtrade.shocks.solver.steps import country_steps

UNKNOWNS = tuple(field.name for field in fields(Aggregates) if field.default is not None)
"""Those of the long run."""
COUNTRIES_AT_ONCE = 8
"""Bounds the memory that firm-level results take on the way."""


@dataclass(frozen=True, eq=False)
class Exposure(Brief):
    """Elasticities to the productivity of each country, in all its sectors."""

    firms: Floats
    """Of real value added, B.18's ε; NaN for a producer that sells nothing. (producer, country)"""
    gdp: Floats
    """Of home's real GDP. (country,)"""
    own_gdp: Floats
    """Of the country's own real GDP. (country,)"""
    slack: Floats | float = 0.0
    """The derivative of the slack, which is 0 where markets clear. (country,)"""


class Derivatives:
    """The model's Jacobian at an economy's base. For another equilibrium, pass `rebased` of it.

    Args:
        economy: From `calibrate`, with markups that are constant or none.
        gdp_weights: As in `counterfactual`.
    """

    def __init__(self, economy: Economy, gdp_weights: GdpWeights | None = None) -> None:
        if economy.markups == "flexible":
            raise InputError("Derivatives are for constant markups, or none. Calibrate with those.")
        if economy.producers.tariff is not None:
            raise InputError("Derivatives are for tariffs by sector. Calibrate without the firms' products.")
        if tuple(layout(economy).unknowns) != UNKNOWNS or economy.parameters.final_elasticity != 1:
            raise InputError(
                "Derivatives and optimal tariffs are not defined with sticky wages, a specific factor or a "
                "final_elasticity other than 1. Use the long horizon."
            )
        self.economy, self._gdp_weights = economy, gdp_weights

    def __repr__(self) -> str:
        return f"<Derivatives of {repr(self.economy)[1:]}"

    def influence(self) -> Floats:
        """λ: the elasticity of real GDP to each producer's own productivity, from one adjoint solve. (producer,)"""
        return self.gradient({"gdp": np.ones((1, 1))}, "firm_productivity")[0]

    def gradient(
        self, weights: Values, shock: str, start: Floats | None = None, tolerance: float = TOLERANCE
    ) -> tuple[Floats, Floats]:
        """The derivative of a weighted sum of `linearise`'s variables to every part of a shock, and the adjoint.

        T24: with equilibrium as x = f(x, s), the adjoint solves λ = ∂W/∂x + f_xᵀλ, and dW/ds = ∂W/∂s + f_sᵀλ.
        An earlier adjoint is a good `start`.
        """
        backward, places = self._graph.backward, layout(self.economy)

        def named(adjoint: Floats) -> Values:
            return {f"new_{name}": part for name, part in places.split_rows(adjoint[:, None]).items()}

        def on_unknowns(weights: Values) -> Floats:
            return places.join_rows(dict(zip(UNKNOWNS, backward(weights, UNKNOWNS), strict=True)))[:, 0]

        direct = on_unknowns(weights)
        adjoint = anderson(
            lambda adjoint: direct + on_unknowns(named(adjoint)) - adjoint,
            direct if start is None else start,
            tolerance=tolerance * np.abs(direct).max(),
            max_evaluations=MAX_SWEEPS,
            damping=country_steps(self.economy).transposed,
        ).x
        return np.asarray(backward(weights | named(adjoint), [shock])[0])[:, 0], adjoint

    def exposure(self) -> Exposure:
        """Every producer's response to every country."""
        economy, (n, j) = self.economy, self.economy.output.shape
        moves = self._factors.respond(np.repeat(np.eye(n), j, axis=0))
        firms, (gdp, own_gdp, slack) = np.empty((len(economy.producers), n), order="F"), np.empty((3, n))
        for first in range(0, n, COUNTRIES_AT_ONCE):
            some = slice(first, first + COUNTRIES_AT_ONCE)
            part = {name: move[:, some] for name, move in moves.items()}
            wanted = ["growth", "gdp", "slack", "foreign_gdp"]
            firms[:, some], gdp[some], slack[some], foreign = self._graph.forward(part, wanted)
            own_gdp[some] = foreign[some].diagonal()
        firms[economy.producer_sales == 0] = np.nan
        own_gdp[economy.home] = gdp[economy.home]
        return Exposure(firms, gdp, own_gdp, slack * (not economy.balanced))

    def solve_each(self, shocks: Iterable[Shock]) -> Iterator[Equilibrium]:
        """The exact equilibrium of each shock. For dozens of shocks that is faster than a `solve` of each.

        Productivity shocks to the paper's model are solved in batches. Others take Newton's method with this Jacobian,
        from the first-order answer. Either way, each thread then takes one shock at a time.
        """
        economy, shocks = self.economy, list(shocks)
        for shock in shocks:
            shock.check_fits(economy)
        if suit_batches(economy, shocks):
            ways: Iterable[dict[str, Any]] = ({"start": start} for start in batch_starts(economy, shocks, TOLERANCE))
        else:
            ways = self._first_order(shocks) if shocks else []
        solves = (partial(solve, economy, shock, **way) for shock, way in zip(shocks, ways, strict=True))
        yield from side_by_side(call, solves)

    def newton_step(self, gaps: Floats) -> Floats:
        """For `solve`, in this economy or one much like it."""
        return self._factors.newton_step(gaps)

    def _first_order(self, shocks: list[Shock]) -> Iterator[dict[str, Any]]:
        """For each shock, `solve`'s `start` and `newton`. Output is in levels, so its gaps and steps grow with it."""
        economy, places = self.economy, layout(self.economy)
        moves = self._factors.respond(np.column_stack([shock.productivity.ravel() for shock in shocks]))
        base, output = Aggregates.unchanged(economy).packed(economy), places.slices["output"]
        for move in places.join_rows(dict.fromkeys(UNKNOWNS, 0.0) | moves, len(shocks)).T:
            size = np.ones(places.size)
            size[output] = np.exp(move[output])
            move[output] = size[output] - 1
            yield {"start": Aggregates.unpacked(economy, base + move), "newton": partial(self._scaled_step, size)}

    def _scaled_step(self, size: Floats, gaps: Floats) -> Floats:
        return size * self.newton_step(gaps / size)

    @cached_property
    def _graph(self) -> LinearGraph:
        return linearise(self.economy, self._gdp_weights)

    @cached_property
    def _factors(self) -> Jacobian:
        return Jacobian(self._graph, self.economy)

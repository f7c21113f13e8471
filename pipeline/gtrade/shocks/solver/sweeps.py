"""One attempt at an equilibrium: sweep through the blocks until the unknowns stop moving."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.compiled import threads_for
from gtrade.numerics.fixed_point import History, anderson, guided
from gtrade.shocks.base.economy import Economy, once_for_each
from gtrade.shocks.base.shock import Shock
from gtrade.shocks.blocks.budgets import Budgets
from gtrade.shocks.blocks.factor_markets import slack
from gtrade.shocks.blocks.home import Home, HomeProducers
from gtrade.shocks.blocks.iteration import iterate
from gtrade.shocks.blocks.markets import Markets
from gtrade.shocks.blocks.markups import CournotProducers
from gtrade.shocks.blocks.unknowns import Aggregates, layout
from gtrade.shocks.solver.coarse import AverageProducers
from gtrade.shocks.solver.country_blocks import CountryBlocks
from gtrade.shocks.solver.sector_model import is_sector_model, sector_equilibrium
from gtrade.shocks.solver.solution import Equilibrium
from gtrade.shocks.solver.steps import country_steps

log = logging.getLogger(__name__)

MANY_FIRMS = 10_000
"""Firms plus links, from which it pays to let average producers guide the sweeps."""

NewtonStep = Callable[[Floats], Floats]
"""From the gaps that a sweep leaves to the move that would close them, both as packed `Aggregates`."""


class NegativeSpending(ConvergenceError):
    """The equations hold, but only with some countries spending less than nothing."""

    def __init__(self, countries: list[str]) -> None:
        super().__init__(f"final spending turns negative in {', '.join(countries)}")
        self.countries = countries


class Sweeps:
    """The map whose fixed point is the equilibrium after one shock."""

    def __init__(self, economy: Economy, shock: Shock, firms: HomeProducers | None = None) -> None:
        self.economy, self.shock, self.markets = economy, shock, Markets(economy, shock)
        self.budgets = Budgets(economy, self.markets.export_tax, shock.coalition)
        self.firms, producers = firms or home_producers(economy), economy.producers
        self.firms.face(shock)
        self._at_home = len(producers) + len(producers.imports.share) + len(producers.exports.share)
        self._work = self._at_home + self.markets.sectors.entries

    def gaps(self, x: Floats, firms: Home | None = None) -> Floats:
        """From a guess to what it implies less itself, both as packed `Aggregates`."""
        guess = Aggregates.unpacked(self.economy, x)
        self._state = iterate(self.economy, self.shock, guess, firms or self.firms, self.markets)
        self._implied = self.budgets.implied(self._state, guess.wage)
        gap = self._implied.packed(self.economy) - x
        if firms is None:
            log.info("sweep %d, residual %.1e", self.firms.sweeps, np.abs(gap).max())
        return gap

    def converge(
        self, start: Aggregates | None, newton: NewtonStep | None, tolerance: float, max_sweeps: int,
        slopes: History | None = None,
    ) -> Equilibrium:  # fmt: skip
        """`slopes` are the steps of a like solve, which this one need not take again."""
        if not (start or newton) and is_sector_model(self.economy, self.shock):
            start = sector_equilibrium(self.economy, self.markets, self.budgets, tolerance)
        x, first = (start or Aggregates.unchanged(self.economy)).packed(self.economy), None
        history = slopes.copy() if slopes and not newton else History(len(x))
        limits: dict[str, Any] = {"tolerance": tolerance, "max_evaluations": max_sweeps}
        limits["damping"], has_guide = newton or self._plain_step, not newton and self._at_home >= MANY_FIRMS
        with np.errstate(all="ignore"), threads_for(self._work):
            if has_guide:
                x, first = guided(self.gaps, self._rough_gaps, x, history=history, warm=start is not None, **limits)
            found = anderson(self.gaps, x, history=None if has_guide or newton else history, first_gaps=first, **limits)
        return replace(self.equilibrium(found.residual), slopes=None if newton else history)

    # A start that the first sweep confirms needs neither steps nor average producers, so both are made on first use.
    def _plain_step(self, gaps: Floats) -> Floats:
        return plain_step(self.economy)(gaps)

    def _rough_gaps(self, x: Floats) -> Floats:
        return self.gaps(x, self._averages)

    @cached_property
    def _averages(self) -> AverageProducers:
        return AverageProducers(self.economy)

    def converge_from(self, near: Equilibrium, tolerance: float, max_sweeps: int) -> Equilibrium:
        """`converge`, far from the base. Steps follow the slopes at `near`, and flows are measured in its wages."""
        economy, places, guess = self.economy, layout(self.economy), near.state.implied
        nominal = np.exp(guess.wage if guess.earnings is None else guess.earnings)
        levels = {"output": np.maximum(nominal[:, None], guess.output / economy.output_unit), "profit": nominal}
        unit = places.join(places.split(np.ones(places.size)) | levels)
        with np.errstate(all="ignore"), threads_for(self._work):
            blocks = CountryBlocks(economy, near.state)
            found = anderson(
                lambda x: self.gaps(x * unit) / unit, guess.packed(economy) / unit, tolerance=tolerance,
                max_evaluations=max_sweeps, damping=lambda gap: blocks(gap * unit) / unit,
            )  # fmt: skip
        return self.equilibrium(found.residual)

    def equilibrium(self, residual: float) -> Equilibrium:
        """The last sweep as a solution."""
        economy, state = self.economy, replace(self._state, implied=self._implied)
        if (broke := state.final.sum(axis=(0, 1)) <= 0).any():
            raise NegativeSpending(np.array(economy.table.countries)[broke].tolist())
        # Where deficits sum to zero, Walras' law leaves no slack but the solver's error.
        has_slack = economy.closure.labor_markets == "slack" and not economy.balanced
        missed = float(np.expm1(slack(economy, state))) if has_slack else 0.0
        return Equilibrium(economy, self.shock, state, self.firms, self.firms.sweeps, residual, 0.0, missed)


def home_producers(economy: Economy) -> HomeProducers:
    return CournotProducers(economy) if economy.markups == "flexible" else HomeProducers(economy)


@once_for_each
def plain_step(economy: Economy) -> NewtonStep:
    """The cheapest step that knows of all the economy's unknowns."""
    short_run = economy.parameters.specific_share or economy.parameters.sticky_wages
    return CountryBlocks(economy) if short_run else country_steps(economy)

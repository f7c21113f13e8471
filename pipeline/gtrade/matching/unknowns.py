"""Which parameters the moments at hand can identify, their bounds, and the model that their values describe."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtrade.errors import InputError
from gtrade.matching.parameters import Parameters
from gtrade.matching.predictions import Conditions, Prediction
from gtrade.numerics.arrays import Floats
from gtrade.numerics.moments import Parameter
from gtrade.settings.matching import EaseForm

SCALARS = ("gamma", "phi", "beta", "sigma_tilde")
SHOW_GAMMA = {"buyers_percentile", "buyers_share", "share_in_hub", "buyers_in_hub"}
LEAST_GAMMA = 0.05
MARGIN = 1e-3
# λ is sought within this factor of a first guess, either way.
EASE_RANGE = 1e4


@dataclass(frozen=True)
class Unknowns:
    """The part of section 6's Θ that is estimated. The rest keeps its `given` value."""

    conditions: Conditions
    given: Parameters
    held: Collection[str]
    """The statistics among the moments."""
    ease_form: EaseForm
    buyers_per_exporter: Floats
    """The data's, which is of the order of a, and so places the bounds of λ. (markets,)"""

    @cached_property
    def parameters(self) -> list[Parameter]:
        return [*self._scalars(), *self._eases(), *self._subtasks()]

    @property
    def fixed(self) -> dict[str, float]:
        estimated = {parameter.name for parameter in self.parameters}
        return {name: getattr(self.given, name) for name in (*SCALARS, "tasks") if name not in estimated}

    def prediction(self, values: Mapping[str, float]) -> Prediction:
        """The model at these values of `parameters`."""
        scalars: dict = {name: values[name] for name in SCALARS if name in values}
        parameters = replace(self.given, subtask_shares=self.subtask_shares(values), **scalars)
        return Prediction(self.conditions, parameters, self.ease(values))

    def ease(self, values: Mapping[str, float]) -> Floats:
        """λ at these values of `parameters`. (markets,)"""
        if self.ease_form == "free":
            return np.array([values[name] for name in self._ease_names])
        return values["lambda"] * self._relative_share ** values["lambda_elasticity"]

    def subtask_shares(self, values: Mapping[str, float]) -> list[float]:
        """p̃(m) at these values of `parameters`."""
        if "sellers_share" in self.held:
            shares, left = [], 1.0
            for m in self.given.subtasks[:-1]:
                shares.append(left * values[f"stop_at_{m}"])
                left -= shares[-1]
            return [*shares, left]
        if "subtasks_mode" in values:
            distance = (np.log(self.given.subtasks) - np.log(values["subtasks_mode"])) / values["subtasks_spread"]
            weight = np.exp((np.min(distance**2) - distance**2) / 2)
            return (weight / weight.sum()).tolist()
        return list(self.given.subtask_shares)

    def remarks(self) -> Iterator[str]:
        """What the moments leave unidentified, and what is done about it."""
        yield "The moments do not identify theta, which is fixed: it enters only sigma_tilde = (sigma − 1)/theta."
        if self.ease_form == "free":
            yield (
                "With a lambda for each destination, no moments identify phi, and lambda depends on its fixed value. "
                "Set matching.ease to market-share to estimate it."
            )
        if "gamma" in self.fixed:
            yield "Mean buyers alone do not identify gamma, which is fixed."
        if "beta" in self.fixed:
            yield "Without producers' labour shares, beta and sigma_tilde are not identified, and are fixed."
        if "sellers_share" in self.held:
            yield "stop_at_m is the share of firms with m subtasks per task, among those with m or more."
        elif "sellers_per_buyer" in self.held:
            yield (
                "Mean sellers per buyer does not identify the share of each number of subtasks m. "
                "The shares follow a normal curve in ln m, with an estimated mode and spread."
            )
        else:
            yield "Without sellers per buyer, the distribution of subtasks is not identified, and is fixed."

    def _scalars(self) -> Iterator[Parameter]:
        conditions, beta = self.conditions, self.given.beta
        if has_labor := "labor_share" in self.held:
            beta = 1 - max(conditions.intermediate_share.max(), conditions.home_intermediate_share) - MARGIN
        if SHOW_GAMMA & set(self.held):
            most = min(1 - (1 - beta) / self.given.tasks, 1 - (0 if has_labor else beta)) - MARGIN
            if most <= LEAST_GAMMA:
                raise InputError("No gamma keeps every task's cost share below 1 − gamma. Use more tasks.")
            yield Parameter("gamma", LEAST_GAMMA, most)
        if self.ease_form != "free":
            yield Parameter("phi", 0, 1)
        if has_labor:
            yield Parameter("beta", MARGIN, beta)
            yield Parameter("sigma_tilde", 0.07, 2, log=True)

    def _eases(self) -> Iterator[Parameter]:
        # Any β that the data allow will do for a guess.
        allowed = min(self.given.beta, 1 - self.conditions.intermediate_share.max() - MARGIN)
        basis = replace(self.given, beta=allowed) if "labor_share" in self.held else self.given
        guess = self.buyers_per_exporter / self.conditions.reach_per_ease(basis)
        if self.ease_form == "free":
            for name, value in zip(self._ease_names, guess, strict=True):
                yield Parameter(name, value / EASE_RANGE, value * EASE_RANGE, log=True)
        else:
            typical = np.exp(np.log(guess).mean())
            yield Parameter("lambda", typical / EASE_RANGE**2, typical * EASE_RANGE**2, log=True)
            yield Parameter("lambda_elasticity", -1, 2)

    def _subtasks(self) -> Iterator[Parameter]:
        subtasks = self.given.subtasks
        if "sellers_share" in self.held:
            yield from (Parameter(f"stop_at_{m}", 0, 1) for m in subtasks[:-1])
        elif "sellers_per_buyer" in self.held and len(subtasks) > 1:
            yield Parameter("subtasks_mode", min(subtasks), max(subtasks), log=True)
            yield Parameter("subtasks_spread", 0.2, 5, log=True)

    @cached_property
    def _ease_names(self) -> list[str]:
        return [f"lambda_{destination}" for destination in self.conditions.destinations]

    @cached_property
    def _relative_share(self) -> Floats:
        logs = np.log(self.conditions.market_share)
        return np.exp(logs - logs.mean())

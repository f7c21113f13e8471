"""The model's parameters, and the domain on which it is defined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gtrade.errors import InputError
from gtrade.matching.subtasks import cost_moment
from gtrade.numerics.arrays import Floats, Ints
from gtrade.report.notebook import Brief
from gtrade.settings.matching import SUBTASK_SHARES, SUBTASKS


@dataclass(frozen=True)
class Parameters:
    """Section 6's restricted model, in which tasks 1 to K are alike. The defaults are the paper's estimates."""

    gamma: float = 0.46
    """γ, congestion among sellers."""
    phi: float = 0.37
    """φ, congestion among buyers."""
    beta: float = 0.16
    """β, the cost share of task 0, which only labour can do."""
    sigma_tilde: float = 0.41
    """σ̃ = (σ − 1)/θ, substitution between subtasks."""
    tasks: int = 3
    """K, the tasks that can be outsourced."""
    subtasks: Sequence[int] = SUBTASKS
    """The values of m, a firm's subtasks per task."""
    subtask_shares: Sequence[float] = SUBTASK_SHARES
    """p̃(m), their shares among firms. The paper only plots them, so the default is ours."""

    def __post_init__(self) -> None:
        faults = [*_matching_faults(self.gamma, self.phi), *_kind_faults(self.subtasks, self.subtask_shares)]
        if any(first >= second for first, second in pairwise(self.subtasks)):
            faults.append("List the numbers of subtasks in increasing order, each once.")
        if self.tasks < 1 or not 0 < self.beta < 1:
            faults.append(f"beta is {self.beta:g} and tasks is {self.tasks}. Keep beta in (0, 1), with a task or more.")
        elif not faults:
            faults += _cost_faults(self.gamma, max(self.beta, self.task_share), self.sigma_tilde)
        if faults:
            raise InputError(*faults)

    @property
    def task_share(self) -> float:
        """β_k = (1 − β)/K."""
        return (1 - self.beta) / self.tasks

    @property
    def dispersion(self) -> float:
        """u = σ̃/(1 − γ): spending on a subtask is proportional to a unit exponential to the power −u."""
        return self.sigma_tilde / (1 - self.gamma)

    def outsourcing(self, intermediate_share: Floats) -> Floats:
        """ν/Φ = β^M/(1 − β), the chance that a subtask is bought (section 10.1, step 1)."""
        largest = np.max(intermediate_share)
        if not (np.min(intermediate_share) > 0 and largest < 1 - self.beta):
            raise InputError(
                f"Intermediates are {np.min(intermediate_share):.3f} to {largest:.3f} of costs, but must lie between "
                f"0 and 1 − beta = {1 - self.beta:.3f}. Lower beta, or check the value-added shares."
            )
        return intermediate_share / (1 - self.beta)

    def technology(
        self, theta: float = 4.0, task_labor: Sequence[int] | None = None, task_ease: Sequence[float] | None = None
    ) -> "Technology":
        """The general model at these parameters. Task 0 has one subtask and uses labour of type 0.

        `task_labor` and `task_ease` give l(k) and λ_k for tasks 1 to K. Left out, all are 1.
        """
        ones = (1,) * self.tasks
        return Technology(
            gamma=self.gamma,
            phi=self.phi,
            theta=theta,
            task_share=np.array([self.beta, *[self.task_share] * self.tasks]),
            task_ease=np.array([0.0, *(ones if task_ease is None else task_ease)]),
            task_labor=np.array([0, *(ones if task_labor is None else task_labor)]),
            sigma_tilde=np.full(self.tasks + 1, self.sigma_tilde),
            subtasks=np.array([[1, *[m] * self.tasks] for m in self.subtasks]),
            kind_share=np.array(self.subtask_shares),
        )


@dataclass(frozen=True)
class Technology(Brief):
    """Production and matching in the general model of section 3. Task axes run from 0 to K."""

    gamma: float
    phi: float
    theta: float
    """θ, the shape of producers' efficiency."""
    task_share: Floats
    """β_k. (tasks,)"""
    task_ease: Floats
    """λ_k, the ease of finding a supplier; 0 for task 0. (tasks,)"""
    task_labor: Ints
    """l(k), the type of labour that can do each task. (tasks,)"""
    sigma_tilde: Floats
    """(σ_k − 1)/θ. (tasks,)"""
    subtasks: Ints
    """m, the subtasks of each kind of firm. (kinds, tasks)"""
    kind_share: Floats
    """p̃(m), the share of each kind among the producers below any cost. (kinds,)"""

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(*faults)

    @property
    def labor_types(self) -> int:
        return int(self.task_labor.max()) + 1

    @cached_property
    def mean_subtasks(self) -> Floats:
        """m̄_k. (tasks,)"""
        return self.kind_share @ self.subtasks

    @cached_property
    def cost_constant(self) -> float:
        """ḡ of (15). The primitive p(m) is proportional to p̃(m)/g(m), so ḡ is a harmonic mean under p̃."""
        moments = np.ones(len(self.subtasks))
        for counts, share, sigma in zip(self.subtasks.T, self.task_share, self.sigma_tilde, strict=True):
            moments *= cost_moment(counts, sigma / (1 - self.gamma), share / sigma)
        return float(1 / np.sum(self.kind_share / moments))

    def _faults(self) -> Iterator[str]:
        tasks = len(self.task_share)
        if {len(self.task_ease), len(self.task_labor), len(self.sigma_tilde), self.subtasks.shape[1]} != {tasks}:
            yield f"Give task_labor, task_ease and any other list by task a value for each of tasks 1 to {tasks - 1}."
            return
        yield from _matching_faults(self.gamma, self.phi)
        yield from _kind_faults(self.subtasks.min(axis=1).tolist(), self.kind_share.tolist())
        yield from _cost_faults(self.gamma, self.task_share.max(), self.sigma_tilde.min())
        if not self.theta > 0:
            yield f"theta is {self.theta:g}. Make it positive."
        if not (self.task_share.min() > 0 and abs(self.task_share.sum() - 1) < 1e-9):
            yield "The tasks' cost shares must be positive and sum to 1."
        if not (self.task_ease[0] == 0 and self.task_ease.min() >= 0 and self.task_ease.max() > 0):
            yield "task_ease must be 0 for task 0, or costs collapse, positive for some task, and never negative."
        if {0, *self.task_labor.tolist()} != set(range(self.labor_types)):
            yield "task_labor leaves a type of labour without a task. Number the types 0, 1, 2, ... with no gap."


def _matching_faults(gamma: float, phi: float) -> Iterator[str]:
    if not 0 <= gamma < 1:
        yield f"gamma is {gamma:g}. Keep it in [0, 1), or the measure of matches is infinite."
    if not 0 <= phi <= 1:
        yield f"phi is {phi:g}. Keep it in [0, 1], so that more buyers never mean fewer matches."


def _kind_faults(subtasks: Sequence[int], shares: Sequence[float]) -> Iterator[str]:
    if len(subtasks) != len(shares) or min(subtasks, default=0) < 1:
        yield "Give subtasks as counts of 1 or more, and subtask_shares as one share for each of them."
    elif not (min(shares) >= 0 and abs(sum(shares) - 1) < 1e-6):
        yield f"subtask_shares sum to {sum(shares):g}. Make them sum to 1, with none negative."


def _cost_faults(gamma: float, largest_share: float, sigma_tilde: float) -> Iterator[str]:
    if not largest_share < 1 - gamma:
        yield (
            f"A task has {largest_share:.3f} of costs, which is not below 1 − gamma = {1 - gamma:.3f}, so the measure "
            "of cheap producers is infinite. Lower gamma, or spread costs over more tasks."
        )
    if not sigma_tilde > 0:
        yield f"sigma_tilde is {sigma_tilde:g}. Make it positive: subtasks are substitutes."

"""Order firms so that as little as possible is sold backwards: the feedback arc set problem of Appendix E."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from gtrade.errors import InputError, suggest
from gtrade.network.display import firm_table, listing
from gtrade.network.greedy import greedy_order
from gtrade.network.sifting import improve
from gtrade.numerics.arrays import Bools, Ints, ratio
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

METHODS = ("improved", "weighted", "unweighted")
STREAM = 61


@dataclass(frozen=True)
class Ordering(Result):
    """A link violates the ordering if its buyer comes before its seller. Self-links do not count."""

    position: Ints
    """Each firm's place, from 0 upstream. (firms,)"""
    violating_weight: float
    total_weight: float
    violating_links: int
    total_links: int

    def violators(self, flows: sparse.csc_array) -> Bools:
        """Which entries of `flows.data` are sold backwards."""
        return self.position[flows.indices] > np.repeat(self.position, np.diff(flows.indptr))

    def percent(self) -> dict[str, float]:
        """The violating share of the value and of the links."""
        shares = 100 * ratio([self.violating_weight, self.violating_links], [self.total_weight, self.total_links])
        return dict(zip(("Value", "Links"), shares, strict=True))

    def by_firm(self) -> pd.DataFrame:
        """Each row of the matrix with its `position`."""
        return firm_table(None, "place, from 0 upstream", position=self.position)

    def overview(self) -> Table:
        return listing("Sales that run against the ordering", "%", self.percent(), f"{len(self.position):,} firms.")

    def charts(self) -> list[Chart]:
        return [Chart("Sales that run against the ordering", pd.Series(self.percent(), name="Share"), unit="%")]


def order_firms(flows: ArrayLike | sparse.sparray, method: str = "improved", seed: int = 0) -> Ordering:
    """Order firms from upstream to downstream.

    `unweighted` (E.3) and `weighted` (E.5) are the paper's. The floor in E.5 leaves nearly every score at −1 or 0,
    so that ties decide; `improved` keeps the scores unrounded, and then searches locally.

    Args:
        flows: A square matrix in which rows sell, such as `Economy.flows`. Dense or sparse.
        method: "improved", "weighted" or "unweighted".
        seed: Of the local search.

    Returns:
        Each firm's position, and how much is sold backwards.
    """
    if method not in METHODS:
        raise InputError(f"There is no ordering method {method!r}. {suggest(str(method), METHODS)}")
    weights = _links(flows)
    if method == "unweighted":
        order = greedy_order(weights.sign())
    elif method == "weighted":
        order = greedy_order(weights, unit=weights.data.max(initial=0.0))
    else:
        order = improve(weights, greedy_order(weights), np.random.default_rng([seed, STREAM]))
    position = np.argsort(order)
    backwards = np.repeat(position, np.diff(weights.indptr)) > position[weights.indices]
    violating, total = float(weights.data[backwards].sum()), float(weights.data.sum())
    return Ordering(position, violating, total, int(backwards.sum()), weights.nnz)


def _links(flows: ArrayLike | sparse.sparray) -> sparse.csr_array:
    """The matrix with one entry for each pair that trades, and none on its diagonal."""
    try:
        weights = sparse.csr_array(flows, dtype=float, copy=True)
    except (TypeError, ValueError):
        raise InputError("Ordering needs a square matrix of numbers. For an economy, give its `flows`.") from None
    if weights.shape != 2 * weights.shape[:1] or not np.all(np.isfinite(weights.data) & (weights.data >= 0)):
        raise InputError("Ordering needs a square matrix of finite sales, none of them negative.")
    weights.sum_duplicates()
    weights.data[np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr)) == weights.indices] = 0
    weights.eliminate_zeros()
    return weights

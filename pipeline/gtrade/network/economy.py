"""One year of firms and their sales to each other.

In every matrix of this package rows sell and columns buy, as in the paper's x_ij.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio

ACCOUNTS = ("labor_cost", "imports", "exports", "household_sales")


@dataclass(frozen=True)
class Economy:
    """Money flows in any one unit. Each vector is (firms,)."""

    flows: sparse.csc_array
    """x_ij, sales of firm i to firm j. (firms, firms), sparse"""
    labor_cost: Floats
    imports: Floats
    exports: Floats
    household_sales: Floats
    sector: Ints
    """Counted from 0."""

    @classmethod
    def from_arrays(
        cls,
        flows: ArrayLike | sparse.sparray,
        labor_cost: ArrayLike,
        imports: ArrayLike,
        exports: ArrayLike,
        household_sales: ArrayLike,
        sector: ArrayLike | None = None,
    ) -> "Economy":
        """An economy from a dense or sparse matrix and a vector of each account. Sectors may be any labels."""
        matrix = sparse.csc_array(flows, dtype=float)
        labor, bought, sold, consumed = (np.asarray(v, float) for v in (labor_cost, imports, exports, household_sales))
        codes = np.zeros(len(labor), int) if sector is None else np.unique(np.asarray(sector), return_inverse=True)[1]
        if matrix.shape != 2 * labor.shape or any(v.shape != labor.shape for v in (bought, sold, consumed, codes)):
            raise InputError("Give a square matrix of flows, and one value of each account for each of its firms.")
        if not all(np.all(np.isfinite(v) & (v >= 0)) for v in (matrix.data, labor, bought, sold, consumed)):
            raise InputError("Flows and accounts must be finite and not negative.")
        economy = cls(matrix, labor, bought, sold, consumed, codes)
        if not (np.all(economy.sales > 0) and np.all(economy.cost > 0) and economy.spending > 0 and labor.any()):
            raise InputError("Every firm needs sales and costs, and some must pay labour and sell to households.")
        return economy

    @classmethod
    def from_tables(cls, firms: pd.DataFrame, links: pd.DataFrame) -> "Economy":
        """An economy from cleaned tables, in which a link's seller and buyer are row numbers of `firms`."""
        ends = links["seller"].to_numpy(), links["buyer"].to_numpy()
        flows = sparse.csc_array((links["value"].to_numpy(), ends), shape=(len(firms), len(firms)))
        labor_cost, imports, exports, household_sales = (firms[name] for name in ACCOUNTS)
        return cls.from_arrays(flows, labor_cost, imports, exports, household_sales, pd.factorize(firms["sector"])[0])

    def __len__(self) -> int:
        return len(self.labor_cost)

    @cached_property
    def purchases(self) -> Floats:
        """From other domestic firms."""
        return self.flows.T @ np.ones(len(self))

    @cached_property
    def domestic_sales(self) -> Floats:
        return self.flows @ np.ones(len(self)) + self.household_sales

    @cached_property
    def sales(self) -> Floats:
        return self.domestic_sales + self.exports

    @cached_property
    def cost(self) -> Floats:
        """Variable cost. Sales over cost is the firm's markup μ_i, which shocks leave as it is."""
        return self.labor_cost + self.imports + self.purchases

    @cached_property
    def profit_margin(self) -> Floats:
        """(μ_i − 1) / μ_i."""
        return 1 - self.cost / self.sales

    @cached_property
    def wage_bill(self) -> float:
        return float(self.labor_cost.sum())

    @cached_property
    def spending(self) -> float:
        """E, which equals wages plus profits less the trade balance."""
        return float(self.household_sales.sum())

    @cached_property
    def trade_balance(self) -> float:
        return float(self.exports.sum() - self.imports.sum())

    @property
    def export_weight(self) -> Floats:
        """s_jF, each firm's share of all exports."""
        return ratio(self.exports, self.exports.sum())

    @property
    def trades(self) -> bool:
        return bool(self.imports.any() or self.exports.any())

    def without_links(self, dropped: Bools) -> "Economy":
        """The economy less some entries of `flows.data`. As in C.3, sellers keep their turnover."""
        kept = self.flows.copy()
        kept.data[dropped] = 0
        kept.eliminate_zeros()
        lost = np.bincount(self.flows.indices[dropped], self.flows.data[dropped], len(self))
        return replace(self, flows=kept, household_sales=self.household_sales + lost)

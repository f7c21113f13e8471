"""One year of firms and their sales to each other.

In every matrix of this package rows sell and columns buy, as in the paper's x_ij.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio
from gtrade.report.notebook import Brief

ACCOUNTS = ("labor_cost", "imports", "exports", "household_sales")


@dataclass(frozen=True)
class Economy(Brief):
    """Money flows in any one unit. Each vector is (firms,)."""

    flows: sparse.csc_array
    """x_ij, sales of firm i to firm j. (firms, firms), sparse"""
    labor_cost: Floats
    imports: Floats
    exports: Floats
    household_sales: Floats
    sector: Ints
    """Counted from 0."""
    labels: pd.DataFrame | None = field(default=None, repr=False)
    """Each firm's `firm_id` and `sector`, as far as they were given."""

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
        """An economy from arrays, in any one unit of money.

        Args:
            flows: Sales between firms, in which rows sell. Dense or sparse. (firms, firms)
            labor_cost: Each firm's wages. (firms,)
            imports: Its own purchases from abroad.
            exports: Its own sales abroad.
            household_sales: Its sales to domestic final demand.
            sector: Any labels, which only the sectoral model needs.

        Returns:
            The economy, whose firms are numbered from 0.
        """
        try:
            matrix = sparse.csc_array(flows, dtype=float)
            labor, bought, sold, consumed = (
                np.array(v, float, copy=None, ndmin=1) for v in (labor_cost, imports, exports, household_sales)
            )
        except (TypeError, ValueError):
            raise InputError("Give the flows as a matrix of numbers, and each account as a list of numbers.") from None
        codes = np.zeros(len(labor), int) if sector is None else np.unique(np.asarray(sector), return_inverse=True)[1]
        if matrix.shape != 2 * labor.shape or any(v.shape != labor.shape for v in (bought, sold, consumed, codes)):
            raise InputError("Give a square matrix of flows, and one value of each account for each of its firms.")
        if not all(np.all(np.isfinite(v) & (v >= 0)) for v in (matrix.data, labor, bought, sold, consumed)):
            raise InputError("Flows and accounts must be finite and not negative.")
        labels = None if sector is None else pd.DataFrame({"sector": np.asarray(sector)})
        economy = cls(matrix, labor, bought, sold, consumed, codes, labels)
        if not (np.all(economy.sales > 0) and np.all(economy.cost > 0) and economy.spending > 0 and labor.any()):
            raise InputError("Every firm needs sales and costs, and some must pay labour and sell to households.")
        return economy

    @classmethod
    def from_tables(cls, firms: pd.DataFrame, links: pd.DataFrame) -> "Economy":
        """An economy from cleaned tables, in which a link's seller and buyer are row numbers of `firms`."""
        if lacking := [*({"sector", *ACCOUNTS} - set(firms)), *({"seller", "buyer", "value"} - set(links))]:
            raise InputError(f"There is no column {min(lacking)!r}. For tables not yet cleaned, use read_network.")
        ends = links["seller"].to_numpy(), links["buyer"].to_numpy()
        if not all(
            end.dtype.kind in "iu" and 0 <= end.min(initial=0) <= end.max(initial=0) < len(firms) for end in ends
        ):
            raise InputError("Sellers and buyers must be row numbers of the firms. For identifiers, use read_network.")
        flows = sparse.csc_array((links["value"].to_numpy(), ends), shape=(len(firms), len(firms)))
        labor_cost, imports, exports, household_sales = (firms[name] for name in ACCOUNTS)
        economy = cls.from_arrays(
            flows, labor_cost, imports, exports, household_sales, pd.factorize(firms["sector"])[0]
        )
        return replace(economy, labels=firms.filter(["firm_id", "sector"]).reset_index(drop=True))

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

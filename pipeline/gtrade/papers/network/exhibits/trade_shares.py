"""The variants of exposure that Figures 8 and 10 show."""

from gtrade.network.economy import Economy
from gtrade.network.leontief import downstream, upstream
from gtrade.numerics.arrays import Bools, Floats


def import_shares_with_capital(economy: Economy, capital_cost: Floats) -> tuple[Floats, Floats]:
    """D.1: the direct and total shares when the rental of capital counts as a domestic cost."""
    cost = economy.cost + capital_cost
    return economy.imports / cost, upstream(economy.flows, [(economy.imports, cost)])[0]


def total_shares_without(economy: Economy, ignored: Bools) -> tuple[Floats, Floats]:
    """D.3: total import and export shares when the direct shares of the `ignored` firms are set to 0."""
    imports = upstream(economy.flows, [(economy.imports * ~ignored, economy.cost)])[0]
    return imports, downstream(economy.flows, economy.exports * ~ignored, economy.sales)

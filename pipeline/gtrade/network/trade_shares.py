"""Direct and total exposure to foreign trade (D.1 to D.5)."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from gtrade.network.economy import Economy
from gtrade.network.hats import Model
from gtrade.network.leontief import downstream, upstream
from gtrade.numerics.arrays import Bools, Floats


@dataclass(frozen=True)
class Exposure:
    """Imports as a share of cost, and exports as a share of sales. Each vector is (firms,)."""

    direct_import_share: Floats
    total_import_share: Floats
    direct_export_share: Floats
    total_export_share: Floats
    """Always through the observed links."""
    icd: float
    """Import content of domestic final demand, Σ s_jH t_j."""
    ice: float
    """Import content of exports, Σ s_jF t_j."""


def exposure(model: Model) -> Exposure:
    """t = s_F + Sᵀt and r = r_F + R r, where S holds shares of the buyer's cost and R of the seller's sales."""
    economy = model.economy
    # The two directions share nothing, so each takes a core.
    with ThreadPoolExecutor(1) as pool:
        exported = pool.submit(downstream, economy.flows, economy.exports, economy.sales)
        icd, ice = import_content(model)
    return Exposure(
        direct_import_share=economy.imports / economy.cost,
        total_import_share=model.total_import_share,
        direct_export_share=economy.exports / economy.sales,
        total_export_share=exported.result().clip(0, 1),
        icd=icd,
        ice=ice,
    )


def import_content(model: Model) -> tuple[float, float]:
    """ICD and ICE (A.8)."""
    share = model.total_import_share
    return float(model.household_weight @ share), float(model.economy.export_weight @ share)


def import_shares_with_capital(economy: Economy, capital_cost: Floats) -> tuple[Floats, Floats]:
    """D.1: the direct and total shares when the rental of capital counts as a domestic cost."""
    cost = economy.cost + capital_cost
    return economy.imports / cost, upstream(economy.flows, [(economy.imports, cost)])[0]


def total_shares_without(economy: Economy, ignored: Bools) -> tuple[Floats, Floats]:
    """D.3: total import and export shares when the direct shares of the `ignored` firms are set to 0."""
    imports = upstream(economy.flows, [(economy.imports * ~ignored, economy.cost)])[0]
    return imports, downstream(economy.flows, economy.exports * ~ignored, economy.sales)

"""Direct and total exposure to foreign trade (D.1 to D.5)."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import pandas as pd

from gtrade.aliases import forwarding
from gtrade.network.display import firm_table, listing, share_chart
from gtrade.network.economy import Economy
from gtrade.network.hats import Model
from gtrade.network.leontief import downstream
from gtrade.network.models import Tables, as_model
from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

__getattr__ = forwarding(__name__)


@dataclass(frozen=True)
class Exposure(Result):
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
    labels: pd.DataFrame | None = field(default=None, compare=False)

    def by_firm(self) -> pd.DataFrame:
        """Each firm's four shares, as fractions."""
        shares = {name: values for name, values in vars(self).items() if name.endswith("_share")}
        return firm_table(self.labels, "fraction of cost (imports) or of sales (exports)", **shares)

    def overview(self) -> Table:
        rows = {
            "Firms that import": (self.direct_import_share > 0).mean(),
            "Firms that use imports, also through suppliers": (self.total_import_share > 0).mean(),
            "Firms that export": (self.direct_export_share > 0).mean(),
            "Firms whose output goes abroad, also through customers": (self.total_export_share > 0).mean(),
            "Import content of domestic final demand": self.icd,
            "Import content of exports": self.ice,
        }
        return listing("Exposure to trade", "%", {name: 100 * share for name, share in rows.items()}, digits=1)

    def charts(self) -> list[Chart]:
        return [
            share_chart("Firms' imports", "cost", self.direct_import_share, self.total_import_share),
            share_chart("Firms' exports", "sales", self.direct_export_share, self.total_export_share),
        ]


def exposure(model: Model | Economy | Tables) -> Exposure:
    """t = s_F + Sᵀt and r = r_F + R r, where S holds shares of the buyer's cost and R of the seller's sales.

    Args:
        model: From `calibrate`, or an economy, whose observed links are then used.

    Returns:
        The import content of demand and of exports, and each firm's shares in `by_firm()`.
    """
    model = as_model(model)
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
        labels=economy.labels,
    )


def import_content(model: Model) -> tuple[float, float]:
    """ICD and ICE (A.8)."""
    share = model.total_import_share
    return float(model.household_weight @ share), float(model.economy.export_weight @ share)

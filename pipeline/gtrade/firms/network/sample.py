"""Select the firms of a production network, and find their sales to final demand (the network paper's C.2, C.3)."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from gtrade.numerics.arrays import Bools, Floats
from gtrade.storage.ledger import Ledger

ROUNDING = 1e-9
"""A gap between turnover and recorded sales below this share of turnover is no gap."""


def select_sample(
    firms: pd.DataFrame, flows: sparse.csc_array, require_labor: bool, firm_ledger: Ledger, link_ledger: Ledger
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sample's firms and links. Sales to other firms become final demand, and purchases from them vanish."""

    def drop(reason: str, dropped: Bools) -> None:
        firm_ledger.drop(reason, firms["sales"].to_numpy()[dropped & kept])
        kept[dropped] = False

    kept = np.ones(len(firms), bool)
    drop("unknown or missing activity code", firms["sector"].isna().to_numpy())
    drop("sector outside the sample", firms["broad_sector"].isna().to_numpy())
    drop("no turnover", ~firms["reports_sales"].to_numpy())
    if require_labor:
        drop("no labour cost", firms["labor_cost"].to_numpy() == 0)
    # The model's two linear systems are singular unless all costs start, and all sales end, outside the network.
    primary = (firms["labor_cost"] + firms["imports"]).to_numpy() > 0
    drop("no labour or imports anywhere upstream", _cut_off(flows, primary, kept))
    final = firms["exports"].to_numpy() + _residual(firms, flows @ kept).clip(min=0) > 0
    drop("no final sales anywhere downstream", _cut_off(flows.T, final, kept))

    link_ledger.drop(
        "seller or buyer outside the sample",
        flows.data[~(kept[flows.indices] & np.repeat(kept, np.diff(flows.indptr)))],
    )
    firms, flows = firms[kept].reset_index(drop=True), flows[:, kept][kept]
    residual = _residual(firms, flows.sum(axis=1))
    sales = firms["sales"] - residual.clip(max=0)
    firm_ledger.clip("turnover raised to exports plus sales to firms", firms["sales"], sales)
    sample = firms.drop(columns="reports_sales").assign(
        firm_id=firms["firm_id"].cat.categories[firms["firm_id"].array.codes],
        **{name: firms[name].cat.remove_unused_categories() for name in ("sector", "broad_sector")},
        sales=sales,
        purchases=flows.sum(axis=0),
        household_sales=residual.clip(min=0),
    )
    links = flows.tocoo()
    return sample, pd.DataFrame({"seller": links.row, "buyer": links.col, "value": links.data}, copy=False)


def _residual(firms: pd.DataFrame, sales_to_firms: Floats) -> Floats:
    """Turnover less exports and sales to firms."""
    turnover = firms["sales"].to_numpy()
    residual = turnover - firms["exports"].to_numpy() - sales_to_firms
    return np.where(np.abs(residual) > ROUNDING * turnover, residual, 0.0)


def _cut_off(arcs: sparse.sparray, origins: Bools, among: Bools) -> Bools:
    """The firms that no path from an origin reaches, along arcs from row to column between firms `among` these."""
    cut_off = among & ~origins
    if (doubtful := np.flatnonzero(cut_off)).size:
        entered = np.flatnonzero((arcs.T @ (among & origins))[doubtful] > 0)
        if entered.size:
            distance = dijkstra(arcs[doubtful][:, doubtful], indices=entered, unweighted=True, min_only=True)
            cut_off[doubtful] = np.isinf(distance)
    return cut_off

"""Judge firms once the home country is known: what merging took from their trade, and whether the rest is plausible."""

import numpy as np
import pandas as pd

from gtrade.firms.records import Firms
from gtrade.numerics.arrays import ratio
from gtrade.plausibility.losses import check_ledger
from gtrade.plausibility.trade import check_trade
from gtrade.world.harmonise import HarmonisedWorld


def check_against_world(merged: Firms, ledgers: pd.DataFrame, world: HarmonisedWorld) -> None:
    """Take what `harmonise_firms` returns."""
    for _, ledger in ledgers.groupby("table", sort=False):
        check_ledger(ledger)
    table, home = world.table, world.home
    abroad = np.arange(len(table.countries)) != home
    sold = table.intermediate[home].sum(axis=2) + table.final[home]
    flows = {"exports": sold[:, abroad].sum(axis=1), "imports": table.intermediate[abroad, :, home].sum(axis=(0, 1))}
    sales, sector = merged.column("sales"), merged.column("sector")
    for flow, traded in flows.items():
        expected = sales @ ratio(traded, sold.sum(axis=1))[sector]
        check_trade(flow, float(merged.column(flow).sum()), float(expected), float(sales.sum()))

"""Whether firms trade about as much as the world table says that their sectors do."""

from collections.abc import Mapping

import pandas as pd

from gtrade.checks import warn
from gtrade.numerics.arrays import Floats

FACTOR = 4.0
SOME_TRADE = 0.02
"""Where the table expects less than this share of the firms' sales, too little trade is not remarked on."""


def check_trade(flow: str, found: float, expected: float, sales: float) -> None:
    """The firms' total "exports" or "imports", against what their sales and the table's shares imply."""
    if found == 0 or max(found, expected) < SOME_TRADE * sales or expected / FACTOR <= found <= expected * FACTOR:
        return
    cause = f"The firms' {flow} are {found / sales:.0%} of their sales; the world table implies {expected / sales:.0%}"
    remedy = "Check the money units, the year and --home, and that customs cover all firms and partners"
    warn("trade-unlike-table", cause, remedy, abs(found - expected) / max(found, expected))


def check_some_trade(customs: Mapping[str, Floats], firms: pd.DataFrame) -> None:
    """Whether the values at `customs`, or else the firms' own columns, hold any "exports" and any "imports"."""
    if lacking := [flow for flow, values in customs.items() if not (len(values) or firms[flow].sum())]:
        remedy = f"Give a table of {' and one of '.join(lacking)}, or such a column among the firms'"
        warn("no-trade", f"No firm {' or '.join(lacking)}", remedy, 1.0)
    one, other = (values.sum() for values in customs.values())
    if one > 0 and abs(one - other) < 1e-12 * one:
        warn("rows-repeated", "Exports and imports have the very same total", "Check that they are not one file", 0.5)

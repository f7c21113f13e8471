"""Whether firms trade about as much as the world table says that their sectors do."""

from gtrade.checks import warn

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


def check_some_trade(totals: dict[str, float]) -> None:
    """Firms that neither export nor import are cut off from every foreign shock but through prices at home."""
    if lacking := [flow for flow, total in totals.items() if not total > 0]:
        remedy = f"Add {' and '.join(f'{flow}.csv' for flow in lacking)} to the folder, or such a column to the firms"
        warn("no-trade", f"No firm {' or '.join(lacking)}", remedy, 1.0)

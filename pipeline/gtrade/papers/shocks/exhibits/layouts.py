"""What several exhibits share: names for the parts of a response, and tables whose cells the scorecard can name."""

import pandas as pd

from gtrade.report.tables import Table

PARTS = {"gdp": "GDP", "mean": "Mean", "granular": "Granular"}
VALUES = [*PARTS, "uncovered", "slack"]
"""The numbers in a table of decompositions."""
SHOCKS = {"world-tfp": "Productivity", "world-demand": "Demand"}
MODELS = {"baseline": "Baseline", "homogeneous": "Homogeneous"}

TABLE_TOLERANCE = 1e-9
"""Of the solves that come by the dozen. It leaves changes in percent good to about six decimals."""

ScoredTable = tuple[Table, dict[str, float]]

PERIODS = ((1975, 2014), (1991, 2007), (1995, 2007))
"""The paper's table gives the second, and its text the third."""


def decomposition_table(parts: pd.DataFrame, deflator: str, title: str) -> ScoredTable:
    """Tables 3 and A5."""
    found = parts[parts["deflator"] == deflator].set_index(["shock", "model", "across"])
    lines = {
        "Baseline": ("baseline", "Firms"),
        "Homogeneous": ("homogeneous", "Firms"),
        "Baseline, by sector": ("baseline", "Sectors"),
    }
    rows = found.loc[[(shock, *key) for shock in SHOCKS for key in lines.values()]]
    shown = with_shares(rows).set_axis(pd.MultiIndex.from_product([SHOCKS.values(), lines], names=["Shock", "Model"]))
    if "slack" in rows and rows["slack"].any():
        shown["Slack"] = rows["slack"].to_numpy()
    notes = "Percent. GDP is the unweighted mean of growth plus the granular residual, over firms (3) or sectors (14)."
    if found["uncovered"].any():
        notes += " The rest comes from sectors without firm data."
    return scored(Table(title, shown.reset_index(), notes, {"Mean share": 3, "Granular share": 3}), labels=2)


def with_shares(parts: pd.DataFrame) -> pd.DataFrame:
    """GDP, its two parts, and their shares of it, under their headings."""
    shares = {f"{PARTS[part]} share": parts[part] / parts["gdp"] for part in ("mean", "granular")}
    return parts[list(PARTS)].rename(columns=PARTS).assign(**shares)


def scored(table: Table, labels: int) -> ScoredTable:
    cells = table.frame.set_index(list(table.frame.columns[:labels])).stack()
    return table, {", ".join(key): value for key, value in cells.items()}

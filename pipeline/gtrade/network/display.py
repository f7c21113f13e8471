"""What the network's results share when they show themselves."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats, Ints
from gtrade.report.charts import Chart
from gtrade.report.tables import Table

CHANGES = {"wage": "Wage", "price_index": "Price index", "real_wage": "Real wage", "real_income": "Real income"}
BINS = 40


def firm_table(labels: pd.DataFrame | None, unit: str, **columns: Floats | Ints) -> pd.DataFrame:
    """The firms' labels and these columns, whose unit is in `attrs["units"]`. Firms with no names get their numbers."""
    table = pd.concat([labels, pd.DataFrame(columns)], axis=1)
    if "firm_id" not in table:
        table.insert(0, "firm_id", table.index)
    table.attrs["units"] = dict.fromkeys(columns, unit)
    return table


def listing(title: str, heading: str, values: Mapping[str, float], notes: str = "", digits: int = 2) -> Table:
    """A table of one column."""
    return Table(title, pd.DataFrame({"": list(values), heading: list(values.values())}, dtype=object), notes, digits)


def distribution(title: str, label: str, series: Mapping[str, Floats], edges: Floats, *, log: bool = False) -> Chart:
    """Histograms over the firms."""
    counts = {name: np.histogram(values, edges)[0] for name, values in series.items()}
    middles = pd.Index((edges[:-1] + edges[1:]) / 2, name=label)
    return Chart(title, pd.DataFrame(counts, middles), "histogram", "Firms", log_y=log)


def share_chart(title: str, whole: str, direct: Floats, total: Floats) -> Chart:
    """Firms by their direct and total shares of trade."""
    percent = {"Direct": 100 * direct.clip(0, 1), "Total": 100 * total.clip(0, 1)}
    return distribution(title, f"% of {whole}", percent, np.linspace(0, 100, BINS + 1), log=True)


def change_charts(title: str, percent: Mapping[str, float], cost: Floats) -> list[Chart]:
    """The economy's changes and the spread of firms' cost changes, all in percent."""
    low, high = np.quantile(cost[np.isfinite(cost)], [0.005, 0.995], method="inverted_cdf")
    edges = np.linspace(low - 0.01, high + 0.01, BINS + 1)
    return [
        Chart(title, pd.Series(percent, name="Change"), unit="% change"),
        distribution("Unit costs of the middle 99% of firms", "% change", {"Firms": cost}, edges),
    ]

"""Section 2's facts, in one form whether they come from transactions or from a table of destinations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table

# Each distribution's bins, by their lower edges. The last is open.
COUNT_BINS = np.array([1, 2, 3, 5, 9, 17, 33])
# In percent, and clear of the atoms at multiples of 1/K.
LABOR_BINS = np.array([0, 2, 6, 11, 16, 22, 29, 37, 46, 58])
PERCENTS = np.array([50, 90, 99])

BINS = {
    "buyers_share": COUNT_BINS,
    "sellers_share": COUNT_BINS,
    "labor_share": LABOR_BINS,
    "buyers_percentile": PERCENTS,
}
COLUMNS = ["statistic", "destination", "bin", "value", "n_firms", "top_share"]
DESTINATION_COLUMNS = ["absorption", "market_share", "value_added_share"]

STATISTICS = {
    "exporters": "exporters",
    "relationships": "relationships",
    "buyers_per_exporter": "buyers per exporter",
    "buyers_percentile": "buyers, percentile",
    "buyers_share": "share of exporters with buyers",
    "also_in_hub": "exporters also in the hub",
    "share_in_hub": "share also in the hub",
    "buyers_in_hub": "their buyers in the hub",
    "sales_in_hub": "their relative sales per buyer in the hub",
    "sellers_per_buyer": "sellers per buyer",
    "sellers_share": "share of buyers with sellers",
    "labor_share": "share of firms with a labour share (%) of",
}


@dataclass(frozen=True)
class Facts(Result):
    """What is known of one country's exporters and their buyers."""

    home: str
    hub: str
    """The market in which exporters to each other market are followed: Germany in the paper."""
    destinations: pd.DataFrame
    """`absorption`, `market_share` and `value_added_share`, indexed by destination, and by home if it is known."""
    statistics: pd.DataFrame
    """A `value` for each `statistic`, `destination` and `bin` (0 if it has none), with `n_firms` and `top_share`."""
    covariance: Floats | None = None
    """Sampling covariance of the values' logs, where transactions give it. (statistics, statistics)"""

    @property
    def support(self) -> dict[str, float]:
        """`n_firms` and `top_share` of the hub's relationships: the least that any result over all markets rests on."""
        rows = self.statistics
        hub = rows[(rows["statistic"] == "relationships") & (rows["destination"] == self.hub)]
        return hub[["n_firms", "top_share"]].to_dict("records")[0]

    def by_destination(self, statistic: str) -> pd.Series:
        """A statistic that has no bins."""
        return self.statistics[self.statistics["statistic"] == statistic].set_index("destination")["value"]

    def overview(self) -> Table:
        shown = self._margins().nlargest(10, "Exporters").reset_index(names="Destination")
        title = f"Exporters from {self.home} in their largest markets"
        return Table(title, shown, digits={"Exporters": 0, "Relationships": 0})

    def charts(self) -> list[Chart]:
        margins = self._margins()
        margins.index = pd.Index(self.destinations.loc[margins.index, "absorption"], name="Market size")
        return [
            Chart(f"{name} and market size", margins[name], "points", name, log_x=True, log_y=True)
            for name in ("Exporters", "Buyers per exporter")
        ]

    def _margins(self) -> pd.DataFrame:
        names = "exporters", "relationships", "buyers_per_exporter"
        return pd.DataFrame({STATISTICS[name].capitalize(): self.by_destination(name) for name in names})


def facts_from_table(table: pd.DataFrame, home: str) -> Facts:
    """Take the facts from a table of destinations, which has no sampling variances.

    Args:
        table: As `gtrade.firms.destinations.read_moments` returns it from a file or a frame.
        home: The exporters' country.

    Returns:
        The facts. The hub is the market that the table's `also_in_hub` refers to, or else the largest.
    """
    markets = table.drop(home, errors="ignore")
    exporters = markets["exporters"]
    found = {
        ("exporters", 0): exporters,
        ("relationships", 0): markets["relationships"],
        ("buyers_per_exporter", 0): markets["relationships"] / exporters,
        **{("buyers_percentile", percent): markets[f"buyers_p{percent}"] for percent in PERCENTS},
        ("also_in_hub", 0): markets["also_in_hub"],
        ("share_in_hub", 0): markets["also_in_hub"] / exporters,
        ("buyers_in_hub", 0): markets["buyers_in_hub"],
        ("sellers_per_buyer", 0): markets["sellers_per_buyer"],
    }
    values = pd.concat(found, names=["statistic", "bin", "destination"]).dropna().reset_index(name="value")
    statistics = values.assign(n_firms=values["destination"].map(exporters).round().astype(int), top_share=np.nan)
    # All the hub's exporters are also in the hub, so no other market has as many there.
    shared = markets["also_in_hub"]
    hub = markets["absorption"].idxmax() if shared.isna().all() else shared.idxmax()
    return Facts(home, hub, table[DESTINATION_COLUMNS], statistics[COLUMNS])


def bin_label(statistic: str, edge: int) -> str:
    """'3–4' or '33+' for a bin of a distribution, '99' for a percentile, and nothing for any other statistic."""
    if statistic not in BINS or statistic == "buyers_percentile":
        return str(edge or "")
    above = BINS[statistic][BINS[statistic] > edge]
    if not len(above):
        return f"{edge}+"
    upper = above[0] if statistic == "labor_share" else above[0] - 1
    return str(edge) if upper == edge else f"{edge}–{upper}"

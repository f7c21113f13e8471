"""Tables 10 to 15: the sample, and its exposure to trade."""

from typing import Literal

import numpy as np

from gtrade.firms.network.coverage import coverage_accounts
from gtrade.numerics.arrays import ratio
from gtrade.papers.network.exhibits.exhibit import Entry, by_sector, tabulate
from gtrade.report.output import Output, support
from gtrade.storage.artefact import Artefact

BILLION = 1e9
AMOUNTS = "Amounts are billions of euros. Value added is sales less imports and purchases from the firms counted."


def table_10(network: Artefact) -> Output:
    sizes, row = network.read("members")["firm_id"].value_counts(), "VAT identifiers"
    entries = [
        Entry(row, "Firms", len(sizes), support(np.ones(len(sizes)))),
        Entry(row, "Mean", sizes.mean(), support(sizes)),
        *(Entry(row, f"{percent}%", sizes.quantile(percent / 100)) for percent in (10, 25, 50, 75, 90)),
        Entry(row, "Maximum", sizes.max()),
    ]
    return tabulate("Table 10: size of the firms that have several VAT identifiers", "", entries, digits=1)


def table_11(network: Artefact, money_unit: float) -> Output:
    entries = [
        Entry(
            f"{cell.year}, {cell.population}" if cell.year else cell.population.capitalize(),
            cell.account,
            _shown(cell.account, cell.value, money_unit),
            {"n_firms": cell.n_firms, "top_share": cell.top_share},
        )
        for cell in network.read("coverage").itertuples()
    ]
    return tabulate("Table 11: all firms and the sample", "", entries, AMOUNTS, digits=-4)


def table_12(network: Artefact, money_unit: float) -> Output:
    entries = [
        Entry(sector, account, _shown(account, amounts.sum(), money_unit), support(amounts))
        for sector, firms in by_sector(network.read("firms"))
        for account, amounts in coverage_accounts(firms).items()
    ]
    return tabulate("Table 12: the sample by sector", "Sector", entries, AMOUNTS, digits=-4, totals=True)


def shares(exposure: Artefact, trade: Literal["import", "export"]) -> Output:
    """Table 13 or 14."""
    number, weight = (13, "cost") if trade == "import" else (14, "sales")
    entries = []
    for sector, firms in by_sector(exposure.read("firms")):
        for reach in ("Direct", "Total"):
            share = firms[f"{reach.lower()}_{trade}_share"]
            amounts = share * firms[weight]
            entries += [
                Entry(sector, f"{reach} mean", share.mean(), support(share)),
                Entry(sector, f"{reach} weighted mean", amounts.sum() / firms[weight].sum(), support(amounts)),
                Entry(sector, f"{reach} median", share.median()),
            ]
    title = f"Table {number}: {trade}s as a share of {weight}, directly and through other firms"
    return tabulate(title, "Sector", entries, f"Weighted means are by {weight}.", digits=2, totals=True)


def table_15(exposure: Artefact) -> Output:
    everyone, entries = exposure.read("firms"), []
    for sector, firms in by_sector(everyone):
        for column, sales in (("ICD", "household_sales"), ("ICE", "exports")):
            content = firms[sales] * firms["total_import_share"]
            entries.append(Entry(sector, column, float(ratio(content.sum(), everyone[sales].sum())), support(content)))
    notes = "Each sector's part in the import content of domestic final demand (ICD) and of exports (ICE)."
    return tabulate("Table 15: import content by sector", "Sector", entries, notes, totals=True)


def _shown(account: str, total: float, money_unit: float) -> float:
    return round(total) if account == "Count" else total * money_unit / BILLION

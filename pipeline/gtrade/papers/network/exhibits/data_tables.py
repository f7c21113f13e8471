"""Tables 10 to 15: the sample, and its exposure to trade."""

from typing import Literal

import numpy as np

from gtrade.firms.network.coverage import coverage_accounts
from gtrade.numerics.arrays import ratio
from gtrade.papers.network.exhibits.exhibit import Entry, by_sector, tabulate
from gtrade.papers.network.release import account_sum, accounts, sector_sums
from gtrade.report.cells import COUNT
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
    entries, sums = [], []
    for cell in network.read("coverage").itertuples():
        row = f"{cell.year}, {cell.population}" if cell.year else cell.population.capitalize()
        behind = {"n_firms": cell.n_firms, "top_share": cell.top_share}
        entries.append(Entry(row, cell.account, _shown(cell.account, cell.value, money_unit), behind))
        among, rows = {"year": cell.year, "population": cell.population}, {"row": row, "column": cell.account}
        sums.append(account_sum(cell.account, "ingest_network/populations", among=among, rows=rows))
    # If only one of two rows can leave, it is the earlier here. The other exhibits need the sample of the analysis.
    sums.sort(key=lambda rests: rests.among != {"year": network.summary["year"] or 0, "population": "sample"})
    return tabulate("Table 11: all firms and the sample", "", entries, AMOUNTS, digits=-4, sums=sums)


def table_12(network: Artefact, money_unit: float) -> Output:
    everyone = network.read("firms")
    entries = [
        Entry(sector, account, _shown(account, amounts.sum(), money_unit), support(amounts))
        for sector, firms in by_sector(everyone)
        for account, amounts in coverage_accounts(firms).items()
    ]
    sums = [
        account_sum(account, "records", by={"row": "broad_sector"}, rows={"column": account})
        for account in dict.fromkeys(entry.column for entry in entries)
    ]
    title, records = "Table 12: the sample by sector", accounts(everyone).join(everyone["broad_sector"])
    return tabulate(title, "Sector", entries, AMOUNTS, digits=-4, totals=True, sums=sums, records=records)


def shares(exposure: Artefact, trade: Literal["import", "export"]) -> Output:
    """Table 13 or 14."""
    number, weight = (13, "cost") if trade == "import" else (14, "sales")
    direct, total = f"direct_{trade}_share", f"total_{trade}_share"
    records = exposure.read("firms", ["firm_id", "broad_sector", weight, f"{trade}s", direct, total])
    records["total"] = records[total] * records[weight]
    entries = []
    for sector, firms in by_sector(records):
        for reach, share in (("Direct", firms[direct]), ("Total", firms[total])):
            amounts = share * firms[weight]
            entries += [
                Entry(sector, f"{reach} mean", share.mean(), support(share)),
                Entry(sector, f"{reach} weighted mean", amounts.sum() / firms[weight].sum(), support(amounts)),
                Entry(sector, f"{reach} median", share.median()),
            ]
    # A total share holds the direct one, and may be little else.
    mean, weighted = {COUNT: None, direct: direct}, {weight: weight, f"{trade}s": f"{trade}s"}
    sums = [
        *sector_sums("Direct mean", mean),
        *sector_sums("Total mean", mean | {total: total}),
        *sector_sums("Direct weighted mean", weighted),
        *sector_sums("Total weighted mean", weighted | {f"direct and indirect {trade}s": "total"}),
    ]
    title = f"Table {number}: {trade}s as a share of {weight}, directly and through other firms"
    notes = f"Weighted means are by {weight}."
    return tabulate(title, "Sector", entries, notes, digits=2, totals=True, sums=sums, records=records)


def table_15(exposure: Artefact) -> Output:
    parts = {"ICD": "household_sales", "ICE": "exports"}
    records = exposure.read("firms", ["firm_id", "broad_sector", "total_import_share", *parts.values()])
    records = records.assign(**{part: records[sales] * records["total_import_share"] for part, sales in parts.items()})
    entries = [
        Entry(sector, part, float(ratio(firms[part].sum(), records[sales].sum())), support(firms[part]))
        for sector, firms in by_sector(records)
        for part, sales in parts.items()
    ]
    sums = [rests for part, sales in parts.items() for rests in sector_sums(part, {part: part, sales: sales})]
    title = "Table 15: import content by sector"
    notes = "Each sector's part in the import content of domestic final demand (ICD) and of exports (ICE)."
    return tabulate(title, "Sector", entries, notes, totals=True, sums=sums, records=records)


def _shown(account: str, total: float, money_unit: float) -> float:
    return round(total) if account == "Count" else total * money_unit / BILLION

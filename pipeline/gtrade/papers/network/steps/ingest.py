"""Read VAT-level records, and build the sample's network."""

import pandas as pd

from gtrade.errors import InputError, Problem
from gtrade.firms.network.construction import ProductionNetwork, networks_by_year, sample_year
from gtrade.firms.network.coverage import coverage_accounts
from gtrade.firms.network.records import read_records
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output, support
from gtrade.settings.network import NetworkSample
from gtrade.storage.source import Source


def ingest(
    firms: Source, links: Source, ownership: Source | None, foreign_parents: Source | None, sample: NetworkSample
) -> Output:
    records = read_records(firms, links, ownership, foreign_parents)
    year, coverage = sample_year(records, sample), []
    for network in networks_by_year(records, sample):
        coverage += _coverage(network)
        if network.year == year:
            chosen = network
    _check_usable(chosen, firms.name)
    return Output(
        data={name: getattr(chosen, name) for name in ("firms", "links", "members", "ledger")}
        | {"coverage": pd.DataFrame(coverage)},
        units=dict.fromkeys(["seller", "buyer"], "row of firms, from 0"),
        summary={"n_firms": len(chosen.firms), "n_links": len(chosen.links), "year": year or None},
        tables=[ledger_table(chosen.ledger)],
    )


def _coverage(network: ProductionNetwork) -> list[dict[str, object]]:
    return [
        {"year": network.year, "population": population, "account": account, "value": amounts.sum(), **support(amounts)}
        for population, firms in (("all firms", network.all_firms), ("sample", network.firms))
        for account, amounts in coverage_accounts(firms).items()
    ]


def _check_usable(network: ProductionNetwork, file: str) -> None:
    firms, ledger = network.firms, network.ledger
    if firms.empty:
        dropped = ledger.loc[(ledger["table"] == "firms") & (ledger["action"] == "dropped"), "reason"]
        cause = f"no firm is left in the sample ({'; '.join(dropped)})"
        raise InputError(Problem(file, cause, "Check the columns, or change the settings under network.sample"))
    if not firms["labor_cost"].any():
        raise InputError(Problem(file, "no firm pays wages", "Check the column", "labor_cost"))
    if not firms["household_sales"].any():
        cause = "exports and sales to firms leave nothing for households"
        raise InputError(Problem(file, cause, "Give total turnover, in the same unit as the links", "sales"))

"""Read the matching model's inputs."""

import pandas as pd

from gtrade.errors import InputError, Problem, gathering
from gtrade.firms.destinations import read_destinations, read_value_added
from gtrade.firms.transactions import check_against_markets, read_labor_shares, read_relationships
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.storage.ledger import schemes_in
from gtrade.storage.source import Source
from gtrade.world.countries import standard_label
from gtrade.world.trade_shares import read_trade_shares


def trade_shares(shares: Source, countries: Source | None, value_added_share: float) -> Output:
    with gathering() as attempt:
        with attempt():
            table = read_trade_shares(shares)
        with attempt():
            known = None if countries is None else read_value_added(countries)
    value_added = pd.Series(value_added_share, table.index) if known is None else known.reindex(table.index)
    if countries is not None and len(lacking := value_added.index[value_added.isna()]):
        cause = f"it lacks {', '.join(lacking)}"
        raise InputError(Problem(countries.name, cause, "Add a row for each country in the trade shares"))

    by_country = pd.DataFrame({"value_added_share": value_added, "outside_share": (1 - table.sum(axis=1)).clip(0)})
    shown = (100 * by_country).set_axis(["Value added, % of output", "Bought outside the table, %"], axis=1)
    notes = "The calibration counts purchases from outside the table as made at home."
    return Output(
        data={"trade_shares": table.stack().reset_index(name="share"), "countries": by_country.reset_index()},
        summary={"countries": len(table), "mean_outside_share": by_country["outside_share"].mean()},
        tables=[Table("The countries in the trade shares", shown.rename_axis("Country").reset_index(), notes, 1)],
    )


def transactions(
    transactions: Source, destinations: Source, producers: Source | None, home: str, year: int | None
) -> Output:
    home, data, ledgers = standard_label(home), {}, {}
    with gathering() as attempt:
        with attempt():
            markets = read_destinations(destinations, home)
            data["destinations"] = markets.reset_index()
            data["relationships"], ledgers["sales"] = read_relationships(transactions, list(markets.index), home, year)
            check_against_markets(data["relationships"], markets)
            if producers is not None and home not in markets.index:
                cause = f"it has no row for {home}, whose value_added_share the producers' labour shares need"
                raise InputError(Problem(destinations.name, cause, "Add one, or set world.home"))
        if producers is not None:
            with attempt():
                shares, ledgers["producers"] = read_labor_shares(producers, year)
                data["labor_shares"] = pd.DataFrame({"labor_share": shares})
    pairs, ledger = data["relationships"], pd.concat(ledgers.values(), ignore_index=True)
    return Output(
        data=data | {"ledger": ledger},
        summary={
            "home": home,
            "relationships": len(pairs),
            "exporters": pairs["seller"].nunique(),
            "buyers": int(pairs.groupby("destination", observed=True)["buyer"].nunique().sum()),
            "destinations": pairs["destination"].nunique(),
            "schemes": schemes_in(ledger),
        },
        tables=[ledger_table(ledger)],
    )

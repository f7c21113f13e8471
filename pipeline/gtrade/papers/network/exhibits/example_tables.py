"""Tables 8 and 9: the three-firm example of Appendix B."""

from collections.abc import Iterator
from dataclasses import replace

from gtrade.network.exact import counterfactual
from gtrade.network.example import example_economy
from gtrade.network.hats import AUTARKY
from gtrade.network.observed import ObservedNetwork
from gtrade.network.trade_shares import exposure
from gtrade.numerics.arrays import Floats
from gtrade.papers.network.exhibits.exhibit import Entry, tabulate
from gtrade.report.output import Output


def table_8() -> Output:
    entries: list[Entry] = []
    for number in (1, 2):
        e = example_economy(number)
        accounts = {
            "Imports": e.imports,
            "Exports": e.exports,
            "Gross production": e.sales,
            "Domestic sales": e.domestic_sales,
            "Labour cost": e.labor_cost,
            "Domestic purchases": e.purchases,
            "Profits": e.sales - e.cost,
            "Sales to firm 2": e.flows.toarray()[:, 1],
            "Sales to firm 3": e.flows.toarray()[:, 2],
            "Sales to households": e.household_sales,
        }
        entries += _by_firm(number, accounts)
    return tabulate("Table 8: two economies with the same totals", "", entries, digits=0)


def table_9() -> Output:
    entries: list[Entry] = []
    outcomes: list[Entry] = []
    for number in (1, 2):
        model = ObservedNetwork(example_economy(number))
        found = exposure(model)
        shares = {
            "Direct import share": found.direct_import_share,
            "Total import share": found.total_import_share,
            "Share of household spending": model.household_weight,
        }
        entries += _by_firm(number, shares)
        outcomes.append(Entry("Import content of demand", f"Economy {number}", found.icd))
        outcomes.append(Entry("Real wage in autarky", f"Economy {number}", counterfactual(model, AUTARKY).real_wage))
    notes = (
        "Computed from Table 8. The printed table leaves firm 1's sale to firm 3 out of the "
        "total share, and swaps two household shares. Corrected, it is economy 1 that loses more in autarky."
    )
    parts = {
        "shares": tabulate("Table 9: shares of foreign inputs and of household spending", "", entries, notes),
        "autarky": tabulate("What the shares imply", "", outcomes, "With ρ = 2 and σ = 4."),
    }
    tables = [replace(part.tables[0], name=name) for name, part in parts.items()]
    return replace(tabulate("", "", entries + outcomes), tables=tables)


def _by_firm(number: int, rows: dict[str, Floats]) -> Iterator[Entry]:
    for name, values in rows.items():
        for firm, value in enumerate(values, start=1):
            yield Entry(name, f"Economy {number}, firm {firm}", value)

"""Order firms from upstream to downstream."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from gtrade.firms.network.link_matrix import read_link_matrix
from gtrade.network.ordering import METHODS, order_firms
from gtrade.papers.network.exhibits.exhibit import Entry, tabulate
from gtrade.papers.network.steps.stored import read_economy
from gtrade.progress import steps
from gtrade.report.ledger import ledger_table
from gtrade.report.output import Output, support
from gtrade.settings.network import OrderingMethod
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source

LABELS = {"improved": "Improved", "weighted": "Paper's, weighted", "unweighted": "Paper's, unweighted"}


def of_network(network: Artefact, method: OrderingMethod, seed: int) -> Output:
    return _order(pd.Index(network.read("firms", ["firm_id"])["firm_id"]), read_economy(network).flows, method, seed)


def of_file(links: Source, year: int | None, method: OrderingMethod, seed: int) -> Output:
    names, flows, ledger = read_link_matrix(links, year)
    output = _order(names, flows, method, seed)
    return replace(output, data={**output.data, "ledger": ledger}, tables=[*output.tables, ledger_table(ledger)])


def _order(names: pd.Index, flows: sparse.sparray, method: OrderingMethod, seed: int) -> Output:
    orderings = {name: order_firms(flows, name, seed) for name in steps(METHODS, "methods")}
    sellers = support(flows.sum(axis=1))
    entries = [
        Entry(LABELS[name], f"{of}, %", share, sellers)
        for name, found in orderings.items()
        for of, share in found.percent().items()
    ]
    chosen = orderings[method]
    notes = f"A sale violates an ordering if its buyer comes first. order.parquet holds the {method} ordering."
    output = tabulate("Sales that run against the ordering of firms", "Method", entries, notes, 2)
    order = pd.DataFrame({"position": np.arange(1, len(names) + 1), "firm_id": names[np.argsort(chosen.position)]})
    totals = ("violating_weight", "total_weight", "violating_links", "total_links")
    summary = {name: getattr(chosen, name) for name in totals} | {"method": method, "n_firms": len(names)}
    return replace(output, data={**output.data, "order": order}, summary=summary)

"""Tables 22 and 23: the counterfactuals at other elasticities, and on an acyclic network."""

import logging
from dataclasses import replace
from itertools import product

import numpy as np

from gtrade.errors import InputError
from gtrade.network.exact import counterfactual
from gtrade.network.hats import AUTARKY, Elasticities, Shock
from gtrade.network.models import calibrate
from gtrade.network.ordering import order_firms
from gtrade.papers.network.exhibits.exhibit import MODEL_NAMES, Entry, price_change, tabulate
from gtrade.papers.network.release import WHOLE_SAMPLE
from gtrade.papers.network.steps.stored import read_economy
from gtrade.progress import steps
from gtrade.report.output import Output, support
from gtrade.storage.artefact import Artefact

log = logging.getLogger(__name__)

GRID = {f"ρ = {rho:g}, σ = {sigma:g}": Elasticities(rho, sigma) for rho, sigma in product((1.5, 2), (2, 4, 6))}


def table_22(network: Artefact, size: float) -> Output:
    economy = read_economy(network)
    sample, medians, deciles, wages = support(economy.sales), [], [], []
    for name, column in steps(MODEL_NAMES.items(), "models"):
        log.info("%s model", name)
        model = calibrate(economy, name)
        for label, elasticities in GRID.items():
            found = counterfactual(model, Shock(1 + size), elasticities)
            medians.append(Entry(f"Median cost, {label}", column, float(np.median(found.cost))))
            deciles.append(Entry(f"90th percentile of cost, {label}", column, np.quantile(found.cost, 0.9)))
            wages.append(Entry(f"Real wage, {label}", column, found.real_wage, sample))
    return tabulate(
        f"Table 22: gross changes after {price_change(size)}", "", medians + deciles + wages, sums=WHOLE_SAMPLE
    )


def table_23(network: Artefact, size: float) -> Output:
    economy = read_economy(network)
    ordering = order_firms(economy.flows, "weighted")
    acyclic = economy.without_links(ordering.violators(economy.flows))
    if not acyclic.cost.all():
        raise InputError("Without its backward links, a firm has no inputs. Set network.sample.require_labor to true.")
    models, sample = {"observed": calibrate(economy), "acyclic": calibrate(acyclic)}, support(economy.sales)
    entries = [
        Entry(label, f"{event}, {links}", counterfactual(model, shock, elasticities).real_wage, sample)
        for label, elasticities in GRID.items()
        for event, shock in (("Foreign price", Shock(1 + size)), ("Autarky", AUTARKY))
        for links, model in models.items()
    ]
    notes = (
        f"After {price_change(size)}, and in autarky. The acyclic network drops the links that violate the paper's "
        "weighted ordering; sellers keep those sales as final demand."
    )
    output = tabulate(
        "Table 23: gross change in the real wage on an acyclic network", "", entries, notes, sums=WHOLE_SAMPLE
    )
    return replace(
        output, summary={"violating_weight": ordering.violating_weight, "total_weight": ordering.total_weight}
    )

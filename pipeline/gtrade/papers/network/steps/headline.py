"""Exposure to trade, and one shock to the economy with its links fixed."""

import time

import numpy as np
import pandas as pd

from gtrade.firms.network.firm_shocks import read_firm_shocks
from gtrade.network.exact import counterfactual
from gtrade.network.hats import AUTARKY, Elasticities, Shock
from gtrade.network.linear import first_order
from gtrade.network.models import calibrate
from gtrade.network.trade_shares import exposure
from gtrade.papers.network.exhibits.exhibit import MODEL_NAMES, price_change
from gtrade.papers.network.release import headline_cells
from gtrade.papers.network.steps.stored import read_economy
from gtrade.report.output import Output, support
from gtrade.report.tables import Table
from gtrade.settings.network import ModelName, NamedShock
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source

CHANGES = {"wage": "Wage", "real_wage": "Real wage", "real_income": "Real income"}
TOTAL = "Total counts trade through other firms."


def shocked(
    network: Artefact, model: ModelName, shock: NamedShock | Source, rho: float, sigma: float, size: float = 0.0
) -> Output:
    economy, firms, elasticities = read_economy(network), network.read("firms", ["firm_id"]), Elasticities(rho, sigma)
    if isinstance(shock, Source):
        event, change = f"the shocks in {shock.name}", Shock(*read_firm_shocks(shock, firms["firm_id"]))
    else:
        event, change = ("autarky", AUTARKY) if shock == "autarky" else (price_change(size), Shock(1 + size))

    started = time.perf_counter()
    calibrated = calibrate(economy, model)
    shares, exact = exposure(calibrated), counterfactual(calibrated, change, elasticities)
    seconds = time.perf_counter() - started
    linear = None if change.autarky else first_order(calibrated, change, elasticities)

    effects = pd.DataFrame(
        {"quantity": CHANGES.values(), "exact": [100 * (getattr(exact, name) - 1) for name in CHANGES]}
    )
    if linear:
        effects["first_order"] = [100 * getattr(linear, name) for name in CHANGES]
    imports = np.stack([shares.direct_import_share, shares.total_import_share])
    exports = np.stack([shares.direct_export_share, shares.total_export_share])
    exposed = {
        "Firms that import": (imports > 0).mean(axis=1),
        "Firms that export": (exports > 0).mean(axis=1),
        "Imports in the mean firm's cost": imports.mean(axis=1),
        "Exports in the mean firm's sales": exports.mean(axis=1),
        "Import content of domestic final demand": imports @ calibrated.household_weight,
        "Import content of exports": imports @ economy.export_weight,
    }
    reach = pd.DataFrame(
        [(name, *100 * both) for name, both in exposed.items()], columns=["quantity", "direct", "total"]
    )
    behind = [*map(support, (imports[0] > 0, exports[0] > 0, imports[0], exports[0], economy.imports, economy.exports))]
    notes = f"{MODEL_NAMES[model]} model, ρ = {rho:g}, σ = {sigma:g}."
    values = {"effects": list(effects.columns[1:]), "exposure": ["direct", "total"]}
    records, cells = headline_cells(values, firms, economy, change)
    return Output(
        data={
            **records,
            "effects": effects.assign(**support(economy.sales)),
            "exposure": reach.join(pd.DataFrame(behind)),
            "firms": firms.assign(
                total_import_share=imports[1],
                total_export_share=exports[1],
                cost_change=exact.cost,
                sales_change=exact.sales,
            ),
        },
        units=dict.fromkeys(["exact", "first_order", "direct", "total"], "percent")
        | dict.fromkeys(["cost_change", "sales_change"], "new over old"),
        summary={name: getattr(exact, name) for name in CHANGES}
        | {
            "icd": shares.icd,
            "ice": shares.ice,
            "first_order": linear and {name: getattr(linear, name) for name in CHANGES},
            "n_firms": len(economy),
            "n_links": economy.flows.nnz,
            "residual": exact.residual,
            "solve_seconds": seconds,
        },
        tables=[
            Table(f"Changes after {event}, %", effects.rename(columns=_heading), notes, name="changes"),
            Table("Exposure to trade, %", reach.rename(columns=_heading), TOTAL, digits=1, name="exposure"),
        ],
        cells=cells,
        answer=(
            f"{'In autarky' if change.autarky else f'After {event}'}, the real wage {_moves(exact.real_wage)} and real "
            f"income {_moves(exact.real_income)}; imports make up {shares.icd:.0%} of the cost of what households buy."
        ),
        details=f"{len(economy):,} firms, {economy.flows.nnz:,} links; residual {exact.residual:.0e}, {seconds:.2f} s.",
        charts=[*exact.charts(), shares.charts()[0]],
    )


def _moves(gross: float) -> str:
    percent = f"{abs(gross - 1):.2%}"
    return "changes by under 0.01%" if percent == "0.00%" else f"{'rises' if gross > 1 else 'falls'} by {percent}"


def _heading(column: str) -> str:
    return "" if column == "quantity" else column.replace("_", " ").capitalize()

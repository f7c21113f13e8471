"""A change in the foreign price, and autarky, in all three models with fixed links."""

import numpy as np
import pandas as pd

from gtrade.network.exact import counterfactual
from gtrade.network.hats import AUTARKY, Elasticities, Shock
from gtrade.network.linear import first_order
from gtrade.network.models import MODELS, calibrate
from gtrade.network.trade_shares import import_content
from gtrade.papers.network.steps.stored import read_economy
from gtrade.progress import steps
from gtrade.report.output import Output, support
from gtrade.storage.artefact import Artefact

LINEAR = ("wage", "price_index", "real_wage", "real_income", "domestic_profits", "export_profits")


def solve(network: Artefact, rho: float, sigma: float, size: float) -> Output:
    economy, elasticities, shock = read_economy(network), Elasticities(rho, sigma), Shock(1 + size)
    firms = network.read("firms", ["firm_id", "broad_sector", "household_sales"]).assign(
        direct_import_share=economy.imports / economy.cost
    )
    rows = []
    for name in steps(MODELS, "models"):
        model = calibrate(economy, name)
        exact, linear = counterfactual(model, shock, elasticities), first_order(model, shock, elasticities)
        autarky = counterfactual(model, AUTARKY, elasticities).real_income if elasticities.rho > 1 else np.nan
        rows.append(
            {
                "model": name,
                "icd": import_content(model)[0],
                "real_income": exact.real_income,
                "autarky_real_income": autarky,
            }
            | {f"linear_{quantity}": getattr(linear, quantity) for quantity in LINEAR}
        )
        firms[f"{name}_relative_cost"], firms[f"{name}_linear_cost"] = exact.cost / exact.wage, linear.cost
    value_added = economy.spending + economy.trade_balance
    return Output(
        data={"models": pd.DataFrame(rows), "firms": firms},
        summary={
            "size": size,
            "labor_share_of_spending": economy.wage_bill / economy.spending,
            "imports_over_value_added": economy.imports.sum() / value_added,
            "imports_over_final_sales": economy.imports.sum() / (value_added + economy.exports.sum()),
            "support": support(economy.sales),
        },
    )

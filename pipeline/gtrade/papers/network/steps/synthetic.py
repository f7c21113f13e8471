"""Generate the synthetic Belgian network."""

import numpy as np
import pandas as pd

from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.synthetic.belgium import achieved_moments, sector_targets, synthetic_belgium
from gtrade.synthetic.vat_records import as_recorded


def generate(count: int, suppliers: float, seed: int) -> Output:
    firms, links = synthetic_belgium(count, suppliers, seed)
    achieved = achieved_moments(firms)
    moments = pd.DataFrame({"target": sector_targets()[achieved.columns].stack(), "achieved": achieved.stack()})
    moments = moments.rename_axis(["sector", "moment"]).reset_index()
    notes = (
        "Amounts are billions of euros, scaled to the paper's number of firms. Sales are those that Table 14 implies."
    )
    return Output(
        data=as_recorded(firms, links, seed) | {"targets": moments},
        units=dict.fromkeys(["sales", "labor_cost", "imports", "exports", "value"], "thousands of euros"),
        summary={
            "n_firms": len(firms),
            "n_links": len(links),
            "most_suppliers": np.bincount(links["buyer"]).max(),
            "most_customers": np.bincount(links["seller"]).max(),
        },
        tables=[Table("The synthetic network against its targets", moments.rename(columns=str.capitalize), notes, -3)],
    )

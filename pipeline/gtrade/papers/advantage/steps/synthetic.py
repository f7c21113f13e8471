"""Generate firms in fine sectors."""

import pandas as pd

from gtrade.advantage.moments import MOMENTS, measure_firms, table_2_moments
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.synthetic.industries import industry_targets, synthetic_industries


def generate(sectors: int, seed: int) -> Output:
    firms, imports = synthetic_industries(sectors, seed)
    sector = pd.Index(imports["sector"]).get_indexer(firms["sector"])
    measured = measure_firms(
        sector, firms["sales"].to_numpy(), firms["exports"].to_numpy(), imports["imports"].to_numpy()
    )
    moments = industry_targets().rename("target").reset_index().assign(achieved=table_2_moments(measured))
    shown = moments.assign(moment=MOMENTS.values()).rename(columns=str.capitalize)
    return Output(
        data={"firms": firms, "sector_imports": imports, "moments": moments},
        units=dict.fromkeys(["sales", "exports", "imports"], "thousands of euros"),
        summary={"n_firms": len(firms), "sectors": sectors},
        tables=[Table("Synthetic firms against their targets", shown, digits=3)],
    )

"""Generate the synthetic panel."""

from dataclasses import asdict

from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.synthetic.identifiers import named
from gtrade.synthetic.panel import PLANTED, panel_moments, synthetic_panel


def generate(firms: int, seed: int) -> Output:
    panel = synthetic_panel(firms, seed)
    moments = panel_moments(panel, firms)
    return Output(
        data={"panel": panel.assign(firm_id=named("D", panel["firm_id"])), "moments": moments},
        units={"sales": "thousands of euros"},
        summary={"rows": len(panel), "planted": asdict(PLANTED)},
        tables=[Table("The synthetic panel against its targets", moments.rename(columns=str.capitalize), digits=3)],
    )

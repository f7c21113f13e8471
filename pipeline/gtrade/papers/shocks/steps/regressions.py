"""All regressions in one job, since their library is slow to import."""

import pandas as pd

from gtrade.firms.trade_panel import TradePanel
from gtrade.papers.shocks.exhibits.labels import labelled_like
from gtrade.papers.shocks.exhibits.regressions import estimate, model_sample, panel_sample
from gtrade.papers.shocks.exhibits.specifications import CELLS, IN_MODEL, ON_PANEL
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact
from gtrade.world.growth import by_year


def regress(panel: Artefact, gdp: Artefact, simulated: Artefact) -> Output:
    sample = panel_sample(TradePanel.from_frames(panel.read, panel.tables), by_year(gdp.read("growth")))
    estimates, firms = [estimate(sample, ON_PANEL)], simulated.read("firms")
    for shock, specification in IN_MODEL.items():
        year = model_sample(firms.assign(growth=firms[shock]), simulated.summary[shock]["foreign_gdp"])
        estimates.append(estimate(year, [specification]))
    output = Output(
        data={"estimates": pd.concat(estimates, ignore_index=True)},
        summary={"observations": len(sample)},
        caption="Tables 1, A2 and A3 show these estimates.",
        cells=[CELLS],
    )
    return labelled_like(simulated, output)

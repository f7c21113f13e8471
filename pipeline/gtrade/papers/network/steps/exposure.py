"""Every firm's exposure to trade, for the descriptive exhibits."""

import numpy as np

from gtrade.firms.network.broad_sectors import WHOLESALE_AND_RETAIL
from gtrade.network.observed import ObservedNetwork
from gtrade.network.trade_shares import exposure
from gtrade.papers.network.exhibits.trade_shares import import_shares_with_capital, total_shares_without
from gtrade.papers.network.steps.stored import read_economy
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact


def measure(network: Artefact, capital_rental: float) -> Output:
    economy, firms = read_economy(network), network.read("firms")
    shares = exposure(ObservedNetwork(economy))
    assets = np.asarray(firms.get("tangible_assets", np.zeros(len(firms))))
    direct_with_capital, total_with_capital = import_shares_with_capital(economy, capital_rental * assets)
    trader = (firms["broad_sector"] == WHOLESALE_AND_RETAIL).to_numpy()
    imports_without, exports_without = total_shares_without(economy, trader)
    measured = firms.assign(
        cost=economy.cost,
        direct_import_share=shares.direct_import_share,
        total_import_share=shares.total_import_share,
        direct_export_share=shares.direct_export_share,
        total_export_share=shares.total_export_share,
        direct_import_share_with_capital=direct_with_capital,
        total_import_share_with_capital=total_with_capital,
        trader=trader,
        total_import_share_without_traders=imports_without,
        total_export_share_without_traders=exports_without,
    )
    return Output(
        data={"firms": measured}, summary={"icd": shares.icd, "ice": shares.ice, "capital": bool(assets.any())}
    )

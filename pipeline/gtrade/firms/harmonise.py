"""Merge tax and customs data: accounts give a firm's totals, and customs split them by partner."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.firms.against_world import check_against_world
from gtrade.firms.records import ANY, Firms, Trade
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.storage.ledger import Ledger
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World


def harmonise_firms(firms: Firms, source: World, world: HarmonisedWorld) -> tuple[Firms, pd.DataFrame]:
    """Firms classified as in `source`, made to fit its harmonised table, and the ledger of their trade.

    Trade without a partner or a sector is spread by the table's shares. Imports with neither stay as one link,
    which the model treats as the sector's average import.
    """
    table, home = world.table, world.home
    kept = {sector: place for place, sector in enumerate(table.sectors)}
    renumbered = np.array([*(kept.get(sector, ANY) for sector in source.sectors), ANY], np.int32)
    sector = renumbered[firms.column("sector")]
    # The last entry answers for `ANY`.
    traded = np.append(source.tradable & (renumbered[:-1] != ANY), True)
    foreign = np.arange(len(table.countries)) != home

    exports, ledger = _reconcile("exports", firms, firms.exports, firms.column("sector"), traded, home)
    limit = np.minimum(1, ratio(firms.column("sales"), exports.by_firm(len(firms))))
    exports = _scaled(exports, limit[exports.firm], ledger, "above the firm's sales")
    exports = replace(exports, sector=sector[exports.firm])
    markets = table.sales[home] * foreign
    exports = _spread(exports, "partner", markets, exports.sector, ledger)
    export_ledger = ledger.close(exports.value)

    imports, ledger = _reconcile("imports", firms, firms.imports, np.full(len(firms), ANY), traded, home)
    imports = replace(imports, sector=renumbered[imports.sector])
    bought = table.intermediate[:, :, home] * world.through_customs[..., None]
    n, j, _ = bought.shape
    by_origin, by_input = bought.transpose(0, 2, 1).reshape(n * j, j), bought.transpose(1, 2, 0).reshape(j * j, n)
    imports = _spread(imports, "sector", by_origin, imports.partner * j + sector[imports.firm], ledger)
    imports = _spread(imports, "partner", by_input, imports.sector * j + sector[imports.firm], ledger)
    ledgers = pd.concat([export_ledger, ledger.close(imports.value)], ignore_index=True)

    totals = {"exports": exports.by_firm(len(firms)), "imports": imports.by_firm(len(firms))}
    products = {name: rows.assign(sector=renumbered[rows["sector"]]) for name, rows in firms.products.items()}
    merged = Firms(firms.table.assign(sector=sector, **totals), exports, imports, products)
    check_against_world(merged, ledgers, world)
    return merged, ledgers


def _reconcile(
    name: str, firms: Firms, customs: Trade, own_sector: np.ndarray, traded: Bools, home: int
) -> tuple[Trade, Ledger]:
    """Customs links scaled to the totals in the accounts, with a partnerless link where there is only a total."""
    total = firms.column(name)
    covered = customs[customs.partner != home].by_firm(len(firms))
    alone = np.flatnonzero((total > 0) & (covered == 0)).astype(np.int32)
    links = customs + Trade(alone, np.full(len(alone), ANY, np.int32), own_sector[alone].astype(np.int32), total[alone])
    ledger = Ledger(name, links.value)
    ledger.touch("a total in the accounts, with no customs record", total[alone])
    links = _without(links, links.partner == home, ledger, "the partner is the home country")
    factor = np.where(np.isnan(total) | (covered == 0), 1, ratio(total, covered))
    links = _without(links, factor[links.firm] == 0, ledger, "the accounts show none")
    links = _scaled(links, factor[links.firm], ledger, "scaled to the total in the accounts")
    return _without(links, ~traded[links.sector], ledger, "not a tradable sector, so counted as domestic"), ledger


def _without(links: Trade, where: Bools, ledger: Ledger, reason: str) -> Trade:
    ledger.drop(reason, links.value[where])
    return links[~where] if where.any() else links


def _scaled(links: Trade, factor: Floats, ledger: Ledger, reason: str) -> Trade:
    # Two sums of the same numbers may differ in their last digit.
    value = np.where(np.abs(factor - 1) > 1e-12, links.value * factor, links.value)
    ledger.clip(reason, links.value, value)
    return replace(links, value=value)


def _spread(links: Trade, missing: str, flows: Floats, row: np.ndarray, ledger: Ledger) -> Trade:
    """Split each link that lacks only its `missing` label in proportion to its `row` of the table's flows."""
    lacking = (getattr(links, missing) == ANY) & ((links.partner != ANY) | (links.sector != ANY))
    if not lacking.any():
        return links
    shares = ratio(flows, flows.sum(axis=1, keepdims=True))[row[lacking]]
    vague = links[lacking]
    ledger.drop(f"no {missing}, and the table has no such trade", vague.value[~shares.any(axis=1)])
    link, label = np.nonzero(shares)
    parts = replace(vague[link], **{missing: label.astype(np.int32), "value": vague.value[link] * shares[link, label]})
    spread = (links[~lacking] + parts).summed()
    split = int(shares.any(axis=1).sum())
    added = len(spread) - (len(links) - len(vague) + split)
    ledger.split(f"no {missing}, so spread by the table's shares", split, added, vague.value[shares.any(axis=1)])
    return spread

"""The published facts that synthetic firms aim at, and the same facts measured on any firms."""

import numpy as np
import pandas as pd

from gtrade.firms.activities import division_in
from gtrade.firms.records import Firms
from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.shipped import shipped
from gtrade.world.editions import edition_sectors
from gtrade.world.harmonise import HarmonisedWorld

HEAVY_EXPORTS, HEAVY_IMPORTS = 0.5, 0.4
COST_SHARE = 2 / 3
"""Costs over sales, at the paper's ρ of 3."""


def trade_targets() -> pd.DataFrame:
    """Fact 2, Figure 3 and footnotes 19 and 20 of di Giovanni, Levchenko and Mejean (2022)."""
    return pd.read_csv(shipped("data_synthetic/targets/french_trade.csv"), index_col="moment")


def sector_shares(world: HarmonisedWorld) -> tuple[Floats, Floats]:
    """Each sector's share of firms and of value added: Table A1, carried over to the table's own sectors.

    A published sector is divided among those that overlap it, by their value added. One that overlaps none
    takes its share in the table.
    """
    published = pd.read_csv(shipped("data_synthetic/targets/french_sectors.csv"), index_col="sector")
    rows = {sector.code: sector.divisions for sector in edition_sectors("wiod2013")}
    overlap = np.zeros((len(world.table.sectors), len(published)))
    for place, sector in enumerate(world.table.sectors):
        held = {code.lstrip("~")[:2] for code in sector.activities if ":" not in code}
        divisions = [division_in(3, f"isic{sector.isic}", code) for code in held if sector.isic]
        overlap[place] = [sum(division in rows[code] for division in divisions) for code in published.index]
    value_added = world.labor_share[world.home] * world.table.sales[world.home].sum(axis=1)
    weight = ratio(overlap, overlap.sum(axis=1, keepdims=True)) * value_added[:, None]
    shares = ratio(weight, weight.sum(axis=0)) @ (published / published.sum()).to_numpy()
    shares = np.where(overlap.any(axis=1, keepdims=True), shares, value_added[:, None] / value_added.sum())
    shares /= shares.sum(axis=0)
    return shares[:, 0], shares[:, 1]


def model_weights(world: HarmonisedWorld, sector: Ints, sales: Floats, value_added: Floats, exports: Floats) -> Floats:
    """Each firm's share of value added once its sales are scaled to the table's, as in Figure 3. (firm,)

    The table's sales are those that its final demand calls for when firms keep a markup. No price changes.
    """
    table, home, (n, j) = world.table, world.home, world.labor_share.shape
    flows, final = table.intermediate.reshape(n * j, n * j), table.final.reshape(n * j, n)
    per_sale = ratio(COST_SHARE * (1 - world.labor_share.ravel()), flows.sum(axis=0))
    output = final.sum(axis=1)
    for _ in range(12):
        output = final.sum(axis=1) + flows @ (per_sale * output)
    own = slice(home * j, (home + 1) * j)
    at_home = final[own, home] + flows[own, own] @ (per_sale * output)[own]
    exports = exports * table.tradable[sector]
    scaled = sum(
        part * ratio(level, sum_by(sector, part, j))[sector]
        for part, level in ((sales - exports, at_home), (exports, output[own] - at_home))
    )
    weight = scaled * (1 - COST_SHARE * (1 - value_added / sales))
    return np.asarray(weight / weight.sum())


def trade_facts(firms: Firms, world: HarmonisedWorld) -> pd.DataFrame:
    """Each target beside what these firms achieve."""
    weight, tradable = firms.column("value_added"), world.table.tradable[firms.column("sector")]
    exported = ratio(firms.column("exports"), firms.column("sales"))[tradable]
    imported = ratio(firms.column("imports"), firms.column("input_purchases"))
    achieved = {"non_exporters": ratio(np.sum(exported == 0), len(exported))}
    groups = {
        "heavy_exporters": (exported > HEAVY_EXPORTS, weight[tradable]),
        "importers": (imported > 0, weight),
        "heavy_importers": (imported > HEAVY_IMPORTS, weight),
    }
    for name, (member, value_added) in groups.items():
        achieved[name] = ratio(member.sum(), len(member))
        achieved[f"{name}_value_added"] = ratio(value_added[member].sum(), value_added.sum())
    further = _traders(firms, world) | _labor_shares(firms, world)
    return trade_targets().assign(achieved=pd.Series(achieved | further, dtype=float)).reset_index()


def sector_facts(firms: Firms, world: HarmonisedWorld) -> pd.DataFrame:
    """Each sector's firms and share of value added, beside their targets."""
    sector, codes = firms.column("sector"), world.table.sector_codes
    firm_share, value_added_share = sector_shares(world)
    value_added = sum_by(sector, firms.column("value_added"), len(codes))
    return pd.DataFrame(
        {
            "sector": codes,
            "firms_target": firm_share * len(firms),
            "firms": np.bincount(sector, minlength=len(codes)),
            "value_added_target": value_added_share,
            "value_added": value_added / value_added.sum(),
        }
    )


def shape_facts(firms: Firms) -> dict[str, float]:
    """Facts for which the paper gives a direction but no figure."""
    value_added = firms.column("value_added")
    top = np.sort(value_added)[-max(len(firms) // 100, 1) :]
    markets = np.bincount(firms.exports.firm, minlength=len(firms))
    large = value_added > np.median(value_added[markets > 0] if markets.any() else value_added)
    return {
        "Top 1% of firms' share of value added": top.sum() / value_added.sum(),
        "Standard deviation of labour shares": float(np.std(value_added / firms.column("sales"))),
        "Markets of the smaller half of exporters": float(
            ratio(markets[~large].sum(), np.count_nonzero(markets[~large]))
        ),
        "Markets of the larger half of exporters": float(ratio(markets[large].sum(), np.count_nonzero(markets[large]))),
        "Trade links for each firm": (len(firms.exports) + len(firms.imports)) / len(firms),
    }


def selection_facts(firms: Firms) -> dict[str, float]:
    """How much the size of the firms that trade differs by partner. The paper's Figure 6 shows that it does."""
    size = np.log(firms.column("value_added"))
    return {
        f"S.d. over {partners} of their firms' mean log size": pd.Series(size[trade.firm])
        .groupby(trade.partner)
        .mean()
        .std()
        for partners, trade in (("destinations", firms.exports), ("origins", firms.imports))
    }


def _traders(firms: Firms, world: HarmonisedWorld) -> dict[str, float]:
    exporter, importer = (firms.column(side) > 0 for side in ("exports", "imports"))
    weight = model_weights(world, *(firms.column(name) for name in ("sector", "sales", "value_added", "exports")))
    return {
        "non_traders_weight": weight[~exporter & ~importer].sum(),
        "two_way": np.mean(exporter & importer),
        "one_way": np.mean(exporter ^ importer),
    }


def _labor_shares(firms: Firms, world: HarmonisedWorld) -> dict[str, float]:
    sector, sales, value_added = (firms.column(name) for name in ("sector", "sales", "value_added"))
    share, j = value_added / sales, len(world.table.sectors)
    rescaled = world.labor_share[world.home] * ratio(sum_by(sector, sales, j), sum_by(sector, value_added, j))
    rescaled[[known.merchant for known in world.table.sectors]] = 1
    both = pd.DataFrame({"share": share, "size": np.log(sales)})
    within = both - both.groupby(sector).transform("mean")
    return {
        "clipped": np.mean(share * rescaled[sector] > 1),
        "labor_size_correlation": float(ratio(within.prod(axis=1).mean(), within.std(ddof=0).prod())),
    }

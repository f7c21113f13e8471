"""A synthetic panel of firms' sales by destination, with known shocks.

Sectors, their sizes and the share of exporters follow published facts on French firms. The shocks are round numbers
of our own, aimed at no result of any paper.
"""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, Ints, ratio, sum_by
from gtrade.shipped import shipped
from gtrade.synthetic.demography import draw_demography, exit_rates
from gtrade.world.editions import edition_sectors

HOME = "FRA"
YEARS = range(1990, 2008)
PARETO_TAIL = 1.1
LARGE_FIRMS = 0.02
"""The share of firms whose suppliers are drawn. The rest would add next to nothing to LINK."""
SUPPLIERS = 4


@dataclass(frozen=True)
class Planted:
    """Standard deviations of independent normal shocks to log sales, and the rates of everything else."""

    country: float = 0.015
    """Common to all sales to a destination."""
    sector: float = 0.02
    """Common to a sector in all destinations."""
    cell: float = 0.02
    """Common to a sector in one destination."""
    firm: float = 0.12
    """Common to a firm in all destinations."""
    unit: float = 0.10
    """Of a firm in one destination."""
    pass_through: float = 1.0
    """Scales how large firms inherit their suppliers' shocks. At 1 they do so by their input shares, as in (E.1)."""
    trend: float = 0.02
    exit_rate: float = 0.08
    market_exit_rate: float = 0.2
    """The chance that a typical export flow stops in a year."""
    error_rate: float = 0.01
    """The chance that a typical record is off by a factor of ten, which trimming is there to catch."""


PLANTED = Planted()


@dataclass(frozen=True, eq=False)
class _Economy:
    """The places that firms hold, and the markets in which each may sell."""

    sector: Ints
    """(places,)"""
    size: Floats
    """(places,)"""
    place: Ints
    """(units,)"""
    destination: Ints
    """Home is 0. (units,)"""
    sales: Floats
    """Typical sales. (units,)"""


def synthetic_panel(
    firms: int = 20_000, seed: int = 0, years: range = YEARS, planted: Planted = PLANTED
) -> pd.DataFrame:
    """Invented firms that imitate France's, with entry, exit and known shocks. Nothing about them is evidence.

    Args:
        firms: About how many there are in a year.
        seed: Of every draw.
        years: Those of the panel.
        planted: The sizes of the shocks.

    Returns:
        firm_id, year, sector (an ISIC 3 division), destination, and sales in thousands of euros.
    """
    if not (isinstance(firms, Integral) and firms > 0):
        raise InputError(f"The number of firms is {firms!r}. Give a whole number, such as 20000.")
    rng = np.random.default_rng(seed)
    sectors, markets = sector_targets(), _markets()
    economy = _economy(firms, sectors, markets.to_numpy(), planted, rng)
    place, destination, sector = economy.place, economy.destination, economy.sector[economy.place]
    buyer, supplier, input_share = _suppliers(economy, input_shares(sectors), rng)
    lives = draw_demography(exit_rates(economy.size, planted.exit_rate), len(years), rng)
    stopping = exit_rates(economy.sales, planted.market_exit_rate) * (destination > 0)
    selling = draw_demography(stopping, len(years), rng).active
    error_rate = exit_rates(economy.sales, planted.error_rate)

    common, own, places = np.zeros((len(sectors), len(markets))), np.zeros(len(place)), len(economy.size)
    firm_id, unit, sales = [], [], []
    for firm, entering, sells in zip(lives.firm, lives.entering, selling, strict=True):
        common += planted.trend + rng.normal(0, planted.country, len(markets))
        common += rng.normal(0, planted.sector, (len(sectors), 1)) + rng.normal(0, planted.cell, common.shape)
        shock = rng.normal(0, planted.firm, places)
        shock += planted.pass_through * sum_by(buyer, input_share * shock[supplier], places)
        own = np.where(entering[place], 0, own) + shock[place] + rng.normal(0, planted.unit, len(place))
        seen = np.flatnonzero(sells & (firm[place] > 0))
        value = economy.sales[seen] * np.exp(common[sector[seen], destination[seen]] + own[seen])
        wrong = rng.random(len(seen)) < error_rate[seen]
        value[wrong] *= rng.choice([0.1, 10], wrong.sum())
        firm_id.append(firm[place[seen]])
        unit.append(seen)
        sales.append(value)

    units = np.concatenate(unit)
    columns = {
        "firm_id": np.concatenate(firm_id),
        "year": np.repeat(np.array(years, dtype=np.int16), list(map(len, unit))),
        "sector": pd.Categorical.from_codes(sector.astype(np.int8)[units], sectors.index),
        "destination": pd.Categorical.from_codes(destination.astype(np.int8)[units], markets.index),
        "sales": np.concatenate(sales),
    }
    return pd.DataFrame(columns, copy=False)


def sector_targets() -> pd.DataFrame:
    """Published facts on each sector, indexed by its first ISIC 3 division."""
    french = pd.read_csv(shipped("data_synthetic/targets/french_sectors.csv"), index_col="sector")
    inputs = pd.read_csv(shipped("data_synthetic/targets/world_sectors.csv"), index_col="sector")
    known = {sector.code: sector for sector in edition_sectors("wiod2013")}
    division = {code: f"{sector.divisions[0]:02}" for code, sector in known.items()}
    inputs, sales = inputs.loc[french.index], french["value_added_share"] / inputs["value_added_share"][french.index]
    targets = inputs.assign(
        firm_share=french["firms"] / french["firms"].sum(),
        sales_share=sales / sales.sum(),
        tradable=[known[code].tradable for code in french.index],
        main_supplier=inputs["main_supplier"].map(division),
    )
    return targets.rename(index=division)


def input_shares(sectors: pd.DataFrame) -> Floats:
    """What each sector buys at home from each, as a share of its output. Rows buy."""
    own, main = sectors["own_input_share"].to_numpy(), sectors["main_supplier_share"].to_numpy()
    is_main = sectors["main_supplier"].to_numpy()[:, None] == sectors.index.to_numpy()
    shares = np.diag(own) + main[:, None] * is_main + np.outer(1 - own - main, sectors["supply_share"])
    return np.asarray(shares * np.outer(1 - sectors["value_added_share"], 1 - sectors["import_share"]))


def panel_moments(panel: pd.DataFrame, firms: int, planted: Planted = PLANTED) -> pd.DataFrame:
    """Each descriptive target beside what the panel achieves in its first year."""
    sectors, year = sector_targets(), panel["year"].min()
    first, ids = panel[panel["year"] == year], panel["firm_id"][panel["year"] == year + 1]
    by_firm = first.assign(abroad=first["destination"] != HOME).groupby("firm_id")
    sector, exporter = by_firm["sector"].first().astype(str), by_firm["abroad"].any()
    tradable, sales = sector.map(sectors["tradable"]), by_firm["sales"].sum()
    share = sectors[["firm_share", "sales_share"]][sectors["tradable"]].sum()
    moments = [
        ("Firms in a year, thousands", firms / 1000, len(sales) / 1000),
        ("Share of firms in tradable sectors", share["firm_share"], tradable.mean()),
        ("Their share of sales", share["sales_share"], sales[tradable].sum() / sales.sum()),
        ("Share of them that do not export", _non_exporters(), 1 - exporter[tradable].mean()),
        ("Share of firms that exit in a year", planted.exit_rate, 1 - sales.index.isin(ids).mean()),
    ]
    return pd.DataFrame(moments, columns=["moment", "target", "achieved"])


def _non_exporters() -> float:
    targets = pd.read_csv(shipped("data_synthetic/targets/french_trade.csv"), index_col="moment")
    return float(targets.loc["non_exporters", "target"])


def _markets() -> pd.Series:
    """Each market's pull on home's exporters, by size over distance. Home comes first and has none."""
    countries = pd.read_csv(shipped("data_synthetic/targets/world_countries.csv"), index_col="country")
    position = countries[["latitude", "longitude"]]
    distance = np.linalg.norm(position - position.loc[HOME], axis=1)
    pull = pd.Series(ratio(countries["gdp_billions"], distance), countries.index)
    return pull[[HOME, *pull.index.drop(HOME)]] / pull.sum()


def _economy(firms: int, sectors: pd.DataFrame, pull: Floats, planted: Planted, rng: np.random.Generator) -> _Economy:
    # At any time some places are empty, for two years on average.
    counts = np.ceil(sectors["firm_share"].to_numpy() * firms * (1 + 2 * planted.exit_rate)).astype(int)
    sector = np.repeat(np.arange(len(sectors)), counts)
    # Sizes sit at a Pareto's quantiles, since one wild draw would swallow its sector.
    relative = np.concatenate([((np.arange(count) + 1) / count) ** (-1 / PARETO_TAIL) for count in counts])
    typical = sectors["sales_share"].to_numpy() / sum_by(sector, relative, len(sectors))
    size = 5000 * firms * typical[sector] * relative

    tradable = np.flatnonzero(sectors["tradable"].to_numpy()[sector])
    ability = np.log(size[tradable]) + rng.normal(0, 1, len(tradable))
    exporter = tradable[np.argsort(-ability)[: round(len(tradable) * (1 - _non_exporters()))]]
    draws = 1 + rng.poisson(np.minimum(2 * np.sqrt(relative[exporter]), 100))
    flows = np.repeat(exporter, draws) * len(pull) + rng.choice(len(pull), draws.sum(), p=pull)
    flows, times_drawn = np.unique(flows, return_counts=True)
    place, market = np.divmod(flows, len(pull))
    export_share = np.zeros(len(size))
    export_share[exporter] = rng.beta(1.2, 3, len(exporter))
    exports = (size * export_share)[place] * times_drawn / sum_by(place, times_drawn, len(size))[place]
    return _Economy(
        sector=sector,
        size=size,
        place=np.concatenate([np.arange(len(size)), place]),
        destination=np.concatenate([np.zeros(len(size), dtype=int), market]),
        sales=np.concatenate([size * (1 - export_share), exports]),
    )


def _suppliers(economy: _Economy, shares: Floats, rng: np.random.Generator) -> tuple[Ints, Ints, Floats]:
    """Buyer, supplier and input share of each link. A supplier's sector is drawn by input share, and it by size."""
    size, sector = economy.size, economy.sector
    large = np.flatnonzero(size >= np.quantile(size, 1 - LARGE_FIRMS))
    buyer = np.repeat(large, SUPPLIERS)
    supplier = np.empty_like(buyer)
    within_sector = size / sum_by(sector, size, len(shares))[sector]
    for buying in np.unique(sector[buyer]):
        chance, links = shares[buying, sector] * within_sector, sector[buyer] == buying
        supplier[links] = rng.choice(len(size), links.sum(), p=chance / chance.sum())
    others = buyer != supplier
    return buyer[others], supplier[others], shares.sum(axis=1)[sector[buyer[others]]] / SUPPLIERS

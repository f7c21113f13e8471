"""A calibrated economy as tidy tables, and back."""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np
import pandas as pd

from gtrade.numerics.categories import places
from gtrade.shocks.economy import Economy
from gtrade.shocks.elasticities import Elasticities
from gtrade.shocks.producers import Links, Producers
from gtrade.world.harmonise import HarmonisedWorld

_BY_PRODUCER = ("firms", "observed_value_added", "labor_share", "home_share", "domestic_share")
MIX = "mix"


def economy_frames(economy: Economy) -> dict[str, pd.DataFrame]:
    """The tables of an artefact. A link's `producer` is a row of `producers`, counted from 0."""
    producers, countries, codes = economy.producers, list(economy.table.countries), economy.table.sector_codes
    sources = [f"{country} {code}" for country in countries for code in codes]

    def links(of: Links, markets: list[str]) -> pd.DataFrame:
        market = pd.Categorical.from_codes(of.market.astype(np.int16), markets, validate=False)
        return pd.DataFrame({"producer": of.producer, "market": market, "share": of.share}, copy=False)

    mix = pd.MultiIndex.from_product([sources, codes], names=["market", "sector"]).to_frame(index=False)
    by_producer = {name: getattr(producers, name) for name in _BY_PRODUCER}
    return economy.world.frames() | {
        "elasticities": pd.DataFrame([asdict(economy.elasticities)]),
        "closure": pd.DataFrame({"markups": [economy.markups], "profits": economy.profits}),
        "producers": pd.DataFrame({"sector": pd.Categorical.from_codes(producers.sector, codes), **by_producer}),
        "export_shares": links(producers.exports, countries),
        "import_shares": links(producers.imports, [*sources, MIX]),
        "import_mix": mix.astype("category").assign(share=producers.import_mix.ravel()),
    }


def economy_from(read: Callable[[str], pd.DataFrame]) -> Economy:
    """The inverse of `economy_frames`, given a function that reads a table by name."""
    world, listed = HarmonisedWorld.from_frames(read), read("producers")
    countries, codes = list(world.table.countries), world.table.sector_codes
    sources = [f"{country} {code}" for country in countries for code in codes]

    def links(name: str, markets: list[str]) -> Links:
        frame = read(name)
        market = places(frame["market"], markets)
        return Links.of(frame["producer"].to_numpy(), market, frame["share"].to_numpy(), len(listed))

    producers = Producers(
        sector=places(listed["sector"], codes),
        exports=links("export_shares", countries),
        imports=links("import_shares", [*sources, MIX]),
        import_mix=read("import_mix")["share"].to_numpy().reshape(len(countries), len(codes), -1),
        **{name: listed[name].to_numpy(copy=True) for name in _BY_PRODUCER},
    )
    elasticities, closure = (read(name).to_dict("records")[0] for name in ("elasticities", "closure"))
    return Economy(world, producers, Elasticities(**elasticities), **closure)

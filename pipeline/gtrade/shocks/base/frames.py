"""A calibrated economy as tidy tables, and back."""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats
from gtrade.numerics.categories import places
from gtrade.settings.conventions import Conventions
from gtrade.shocks.base.economy import Economy
from gtrade.shocks.base.elasticities import Elasticities
from gtrade.shocks.base.producers import Links, Producers
from gtrade.shocks.base.records import Records
from gtrade.tariffs.rates import Rates
from gtrade.world.harmonise import HarmonisedWorld

_BY_PRODUCER = ("firms", "observed_value_added", "labor_share", "home_share", "domestic_share")
MIX = "mix"


def economy_frames(economy: Economy) -> dict[str, pd.DataFrame]:
    """The tables of an artefact. A link's `producer` is a row of `producers`, counted from 0."""
    producers, countries, codes = economy.producers, list(economy.table.countries), economy.table.sector_codes
    sources, records = [f"{country} {code}" for country in countries for code in codes], economy.records

    def links(of: Links, markets: list[str]) -> pd.DataFrame:
        market = pd.Categorical.from_codes(of.market.astype(np.int16), markets, validate=False)
        return pd.DataFrame({"producer": of.producer, "market": market, "share": of.share}, copy=False)

    def mix(shares: Floats) -> pd.DataFrame:
        cells = pd.MultiIndex.from_product([sources, codes], names=["market", "sector"]).to_frame(index=False)
        return cells.astype("category").assign(share=shares.ravel())

    by_producer = {name: getattr(producers, name) for name in _BY_PRODUCER}
    elasticities = asdict(economy.elasticities)
    theta = elasticities.pop("theta")
    closure = {"markups": economy.markups, "profits": economy.profits, "wage_weight": economy.wage_weight}
    frames = economy.world.frames() | {
        "elasticities": pd.DataFrame([{name: value for name, value in elasticities.items() if value is not None}]),
        "closure": pd.DataFrame([closure | {"conventions": economy.conventions.model_dump_json()}]),
        "producers": pd.DataFrame({"sector": pd.Categorical.from_codes(producers.sector, codes), **by_producer}),
        "export_shares": links(producers.exports, countries),
        "import_shares": links(producers.imports, [*sources, MIX]),
        "import_mix": mix(producers.import_mix),
    }
    if theta:
        frames["trade_elasticities"] = pd.DataFrame({"sector": codes, "theta": theta})
    if producers.basket is not None:
        frames["basket"] = mix(producers.basket)
    if producers.extra_domestic:
        frames["extra_domestic"] = links(producers.extra_domestic, codes)
    if producers.tariff is not None:
        frames["import_shares"]["tariff"] = producers.tariff
    if records.firm_ids is not None:
        frames["firm_ids"] = records.firm_ids.reset_index()
    if records.employees is not None:
        frames["firm_ids"]["employees"] = records.employees.to_numpy()
    frames |= {f"{name}_by_product": rows for name, rows in records.customs.items()}
    return frames | (records.schedule.frames() if records.schedule else {})


def economy_from(read: Callable[[str], pd.DataFrame]) -> Economy:
    """The inverse of `economy_frames`, given a function that reads a table by name."""
    world, listed = HarmonisedWorld.from_frames(read), read("producers")
    countries, codes = list(world.table.countries), world.table.sector_codes
    sources = [f"{country} {code}" for country in countries for code in codes]

    def optional(name: str) -> pd.DataFrame | None:
        try:
            return read(name)
        except (InputError, LookupError, FileNotFoundError):
            return None

    def links(frame: pd.DataFrame, markets: list[str]) -> Links:
        market = places(frame["market"], markets)
        return Links.of(frame["producer"].to_numpy(), market, frame["share"].to_numpy(), len(listed))

    def mix(frame: pd.DataFrame) -> Floats:
        return frame["share"].to_numpy(copy=True).reshape(len(countries), len(codes), -1)

    imports, basket, extra = read("import_shares"), optional("basket"), optional("extra_domestic")
    producers = Producers(
        sector=places(listed["sector"], codes),
        exports=links(read("export_shares"), countries),
        imports=links(imports, [*sources, MIX]),
        import_mix=mix(read("import_mix")),
        basket=None if basket is None else mix(basket),
        extra_domestic=None if extra is None else links(extra, codes),
        tariff=imports["tariff"].to_numpy() if "tariff" in imports else None,
        **{name: listed[name].to_numpy(copy=True) for name in _BY_PRODUCER},
    )
    ids, theta = optional("firm_ids"), optional("trade_elasticities")
    records = Records(
        None if ids is None else ids.set_index("producer")["firm_id"],
        {name: rows for name in ("imports", "exports") if (rows := optional(f"{name}_by_product")) is not None},
        None if optional("schedule") is None else Rates.from_frames(read, world.table),
        ids.set_index("producer")["employees"] if ids is not None and "employees" in ids else None,
    )
    given, closure = (read(name).to_dict("records")[0] for name in ("elasticities", "closure"))
    elasticities = Elasticities(**given, theta=None if theta is None else tuple(theta["theta"].tolist()))
    conventions = Conventions.model_validate_json(closure.pop("conventions", "{}"))
    if "gdp_index" not in conventions.model_fields_set and conventions.describe().startswith("policy"):
        conventions = conventions.changed(gdp_index="chained")  # An earlier release stored it.
    return Economy(world, producers, elasticities, closure=conventions, records=records, **closure)

"""Make a world table agree with what firm data can show: no services trade, and no finance or government."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.settings.conventions import Sectors, Services
from gtrade.settings.data import FinalImports
from gtrade.world.table import World

MIN_LABOR_SHARE = 0.01
_TAXES = ("tariff", "export_tax")


@dataclass(frozen=True, eq=False, repr=False)
class HarmonisedWorld:
    """A table without negative flows or dropped sectors, seen from a home country."""

    table: World
    home: int
    labor_share: Floats
    """Primary factors' share of costs. (country, sector)"""
    changes: pd.DataFrame
    """What harmonisation did: each `step`, and the `value` and `share` of all flows that it touched."""
    tariffs: Floats | None = None
    """Rates on the table's flows, which exclude them. (origin, sector, destination)"""
    export_taxes: Floats | None = None

    def __repr__(self) -> str:
        return f"<{repr(self.table)[1:-1]}, seen from {self.table.countries[self.home]}>"

    @cached_property
    def tariff(self) -> Floats:
        """t, or zeros. (origin, sector, destination)"""
        return np.zeros(self.table.final.shape) if self.tariffs is None else self.tariffs

    @cached_property
    def export_tax(self) -> Floats:
        """e, likewise."""
        return np.zeros(self.table.final.shape) if self.export_taxes is None else self.export_taxes

    @cached_property
    def taxed(self) -> bool:
        return bool(self.tariff.any() or self.export_tax.any())

    @cached_property
    def duty(self) -> Floats:
        """What buyers pay for each unit that producers receive. (origin, sector, destination)"""
        return (1 + self.tariff) * (1 + self.export_tax)

    @property
    def through_customs(self) -> Bools:
        """The sources whose sales to home its customs record. (origin, sector)"""
        return np.outer(np.arange(len(self.table.countries)) != self.home, self.table.tradable)

    def frames(self) -> dict[str, pd.DataFrame]:
        """The tables of an artefact."""
        frames = self.table.frames()
        frames["countries"]["home"] = np.arange(len(self.table.countries)) == self.home
        cells = pd.MultiIndex.from_product([self.table.countries, self.table.sector_codes], names=["country", "sector"])
        shares = cells.to_frame(index=False).assign(labor_share=self.labor_share.ravel())
        if self.taxed:
            axes = {"origin": self.table.countries, "sector": self.table.sector_codes}
            flows = pd.MultiIndex.from_product([*axes.values(), axes["origin"]], names=[*axes, "destination"])
            rates = {name: getattr(self, name).ravel() for name in _TAXES}
            frames["taxes"], frames["countries"]["taxed"] = flows.to_frame(index=False).assign(**rates), True
        return frames | {"labor_shares": shares, "changes": self.changes}

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame]) -> "HarmonisedWorld":
        """The inverse of `frames`."""
        table = World.from_frames(read)
        labor_share = read("labor_shares")["labor_share"].to_numpy().reshape(len(table.countries), -1)
        countries, taxes = read("countries"), []
        if "taxed" in countries:
            taxes = [rates.to_numpy().reshape(table.final.shape) for _, rates in read("taxes")[list(_TAXES)].items()]
        return HarmonisedWorld(table, int(countries["home"].argmax()), labor_share, read("changes"), *taxes)


def harmonise_world(
    world: World,
    home: str = "FRA",
    final_imports: FinalImports = "domestic",
    *,
    sectors: Sectors = "covered",
    services: Services = "domestic",
    tariffs: Floats | None = None,
) -> HarmonisedWorld:
    """Labour shares come from the whole table; every other share from the flows that are left.

    `tariffs` are fractions (origin, sector, destination) on the whole table. Only goods that cross a border pay them.
    """
    home_index = world.country_index(home)
    tariff = np.zeros(world.final.shape) if tariffs is None else _on_traded_goods(world, tariffs)
    output = world.sales.sum(axis=2)
    bought = world.intermediate.sum(axis=(0, 1))
    kept = np.flatnonzero([sectors == "all" or not sector.dropped for sector in world.sectors])
    intermediate, final = world.intermediate, world.final
    if world.national:
        # Sales stay as in the data, even where inputs take more than all of them and final use is negative.
        intermediate, output = world.national.split(1 + tariff)[0], world.national.output
        final = world.national.sales - intermediate.sum(axis=3)
    intermediate, final, tariff = _of_sectors(intermediate, kept), final.take(kept, axis=1), tariff.take(kept, axis=1)
    known = tuple(world.sectors[index] for index in kept)
    table = replace(world, sectors=known, intermediate=intermediate, final=final, national=None)
    changes = {"Dropped sectors' sales and purchases": output.sum() - intermediate.sum() - final.sum()}
    if not world.national:
        changes["Negative flows set to zero"] = sum(_zero_negatives(flows) for flows in (intermediate, final))
    if services == "domestic":
        changes["Imports of non-tradables made domestic"] = sum(
            _buy_at_home(flows, ~table.tradable, country)
            for flows in (intermediate, final)
            for country in range(len(world.countries))
        )
    if final_imports == "domestic":
        changes["Home's final imports made domestic"] = _buy_at_home(final, table.tradable, home_index)

    if world.national:
        labor_share = world.national.labor_share[:, kept]
    else:
        # Purchases include duty, or revenue would count as wages too.
        bought = bought[:, kept] + (np.einsum("mjnb,mjn->nb", intermediate, tariff) if tariff.any() else 0)
        labor_share = np.clip(1 - ratio(bought, np.maximum(output[:, kept], 0)), MIN_LABOR_SHARE, 1)
    labor_share[intermediate.sum(axis=(0, 1)) == 0] = 1

    idle = (table.sales.sum(axis=(1, 2)) == 0) | (final.sum(axis=(0, 1)) == 0)
    if idle.any():
        names = ", ".join(np.array(world.countries)[idle])
        raise InputError(
            f"In the world table, nothing is made or nothing consumed in {names}. Merge it with world.country_map."
        )
    report = pd.DataFrame({"step": list(changes), "value": list(changes.values())})
    report["share"] = report["value"] / output.sum()
    return HarmonisedWorld(table, home_index, labor_share, report, None if tariffs is None else tariff)


def _on_traded_goods(world: World, tariffs: Floats) -> Floats:
    if np.shape(tariffs) != world.final.shape or not np.all(np.isfinite(tariffs) & (tariffs > -1)):
        raise InputError(
            f"Tariffs must be finite fractions above -1, in an array of shape {world.final.shape}: "
            "origin, sector, destination. `read_tariffs` reads them from a table."
        )
    return np.asarray(tariffs * world.tradable[:, None] * (1 - np.eye(len(world.countries)))[:, None])


def _of_sectors(intermediate: Floats, kept: np.ndarray) -> Floats:
    """A copy with these sectors as sellers and buyers. An origin at a time, so that no second copy is made."""
    flows = np.empty((len(intermediate), len(kept), len(intermediate), len(kept)))
    for sold, own in zip(intermediate, flows, strict=True):
        own[:] = sold.take(kept, axis=0).take(kept, axis=2)
    return flows


def _zero_negatives(flows: Floats) -> float:
    removed = -float(flows[flows < 0].sum())
    np.maximum(flows, 0, out=flows)
    return removed


def _buy_at_home(flows: Floats, sectors: np.ndarray, country: int) -> float:
    """Move a country's imports of these sectors to its own same sectors, and return their value."""
    purchases = flows[:, :, country]
    total = purchases[:, sectors].sum(axis=0)
    moved = total.sum() - purchases[country, sectors].sum()
    purchases[:, sectors] = 0
    purchases[country, sectors] = total
    return float(moved)

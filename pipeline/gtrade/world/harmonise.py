"""Make a world table agree with what firm data can show: no services trade, and no finance or government."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError
from gtrade.numerics.arrays import Floats, ratio
from gtrade.settings.data import FinalImports
from gtrade.world.table import World

MIN_LABOR_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class HarmonisedWorld:
    """A table without negative flows or dropped sectors, seen from a home country."""

    table: World
    home: int
    labor_share: Floats
    """Primary factors' share of costs. (country, sector)"""
    changes: pd.DataFrame
    """What harmonisation did: each `step`, and the `value` and `share` of all flows that it touched."""

    def frames(self) -> dict[str, pd.DataFrame]:
        """The tables of an artefact."""
        frames = self.table.frames()
        frames["countries"]["home"] = np.arange(len(self.table.countries)) == self.home
        cells = pd.MultiIndex.from_product([self.table.countries, self.table.sector_codes], names=["country", "sector"])
        shares = cells.to_frame(index=False).assign(labor_share=self.labor_share.ravel())
        return frames | {"labor_shares": shares, "changes": self.changes}

    @staticmethod
    def from_frames(read: Callable[[str], pd.DataFrame]) -> "HarmonisedWorld":
        """The inverse of `frames`."""
        table = World.from_frames(read)
        labor_share = read("labor_shares")["labor_share"].to_numpy().reshape(len(table.countries), -1)
        return HarmonisedWorld(table, int(read("countries")["home"].argmax()), labor_share, read("changes"))


def harmonise_world(world: World, home: str = "FRA", final_imports: FinalImports = "domestic") -> HarmonisedWorld:
    """Labour shares come from the whole table; every other share from the flows that are left."""
    home_index = world.country_index(home)
    output = world.sales.sum(axis=2)
    bought = ratio(world.intermediate.sum(axis=(0, 1)), np.maximum(output, 0))
    kept = np.flatnonzero([not sector.dropped for sector in world.sectors])
    labor_share = np.clip(1 - bought, MIN_LABOR_SHARE, 1)[:, kept]

    intermediate, final = world.intermediate.take(kept, axis=1).take(kept, axis=3), world.final.take(kept, axis=1)
    table = replace(
        world, sectors=tuple(world.sectors[index] for index in kept), intermediate=intermediate, final=final
    )
    changes = {"Dropped sectors' sales and purchases": output.sum() - intermediate.sum() - final.sum()}
    changes["Negative flows set to zero"] = sum(_zero_negatives(flows) for flows in (intermediate, final))
    changes["Imports of non-tradables made domestic"] = sum(
        _buy_at_home(flows, ~table.tradable, country)
        for flows in (intermediate, final)
        for country in range(len(world.countries))
    )
    if final_imports == "domestic":
        changes["Home's final imports made domestic"] = _buy_at_home(final, table.tradable, home_index)
    labor_share[intermediate.sum(axis=(0, 1)) == 0] = 1

    idle = (table.sales.sum(axis=(1, 2)) == 0) | (final.sum(axis=(0, 1)) == 0)
    if idle.any():
        names = ", ".join(np.array(world.countries)[idle])
        raise InputError(
            f"In the world table, nothing is made or nothing consumed in {names}. Merge it with world.country_map."
        )
    report = pd.DataFrame({"step": list(changes), "value": list(changes.values())})
    return HarmonisedWorld(table, home_index, labor_share, report.assign(share=report["value"] / output.sum()))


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

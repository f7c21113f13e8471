"""Calibrate the general equilibrium, and shock it."""

import numpy as np
import pandas as pd
from pydantic import InstanceOf

from gtrade.matching.calibration import calibrate
from gtrade.matching.economy import Households, State
from gtrade.matching.equilibrium import walras_residual
from gtrade.matching.parameters import Parameters
from gtrade.matching.scenarios import counterfactual
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.matching import MatchingEconomy, MatchingParameters, Shock
from gtrade.storage.artefact import Artefact
from gtrade.world.countries import standard_label

HEADINGS = {
    "import_share": "Imported inputs, % of all inputs",
    "labor_share": "Labour, % of costs",
    "firms": "Firms",
    "export_relationships": "Export relationships",
    "market_entries": "Exporters, summed over markets",
    "buyers_per_exporter": "Buyers per exporter in a market",
}
BARRIERS = {"iceberg": "iceberg costs", "matching": "matching frictions"}
MARGINS_CUT = 0.1


def baseline(world: Artefact, parameters: MatchingParameters, economy: MatchingEconomy) -> State:
    shares = world.read("trade_shares").pivot(index="destination", columns="origin", values="share")
    return calibrate(
        shares,
        Parameters(**dict(parameters)).technology(economy.theta, economy.task_labor, economy.task_ease),
        world.read("countries").set_index("destination")["value_added_share"][shares.index],
        households=Households(economy.service_share),
        population=economy.households,
        firms=economy.firms,
        friction_share=economy.friction_share,
    )


def shocked(
    before: InstanceOf[State], shock: Shock, size: float, origins: list[str], destinations: list[str]
) -> Output:
    origins, destinations = list(map(standard_label, origins)), list(map(standard_label, destinations))
    found = counterfactual(before, shock, size, origins, destinations)
    title = "Trade stops" if shock == "autarky" else f"A change of {100 * size:+g}% in {BARRIERS[shock]}"
    title += f" from {', '.join(origins)}" * bool(origins) + f" to {', '.join(destinations)}" * bool(destinations)
    notes = (
        "Shares and real wages are averages over countries, weighted by income. Labour of type 0 does the task that "
        "cannot be outsourced, and services. Other types compete with suppliers."
    )
    floored = int(np.sum((found.after.economy.iceberg == 1) & (before.economy.iceberg > 1)))
    notes += f" Iceberg costs stop at 1 for {floored} pairs of countries." * bool(floored)

    world = found.world.assign(outcome=found.world["outcome"].map(_heading))
    world = world.set_axis(["World", "Before", "After", "Change, %"], axis=1)
    changes = found.countries.pivot(index="country", columns="outcome", values="change")
    wages = [name for name in changes if name.startswith("real_wage")]
    by_country = changes[["import_share", "labor_share", *wages, "export_relationships"]]
    by_country = by_country.rename(columns=lambda name: _heading(name).partition(", %")[0]).rename_axis("Country")
    return Output(
        data={
            "world": found.world,
            "countries": found.countries,
            "pairs": found.pairs,
            "barriers": _barriers(found.before, found.after),
        },
        units={"change": "percent"},
        summary={
            "shock": shock,
            "size": None if shock == "autarky" else size,
            "changes": dict(zip(found.world["outcome"], found.world["change"], strict=True)),
            "real_wages": dict(zip(changes.index, changes[wages].to_numpy(), strict=True)),
            "walras_residual": walras_residual(found.after),
        },
        tables=[
            Table(title, world, notes, {"Before": 1, "After": 1}),
            Table("Changes by country, in percent", by_country.reset_index()),
        ],
    )


def margins(before: InstanceOf[State]) -> Output:
    """Two cuts that raise λ d^(−θ) alike."""
    friction = (1 - MARGINS_CUT) ** before.economy.technology.theta - 1
    sizes: dict[Shock, float] = {"iceberg": -MARGINS_CUT, "matching": friction}
    worlds = {shock: counterfactual(before, shock, size).world for shock, size in sizes.items()}
    shown = {f"{BARRIERS[shock].capitalize()} {sizes[shock]:.1%}": world["change"] for shock, world in worlds.items()}
    table = pd.DataFrame({"Change in the world, %": worlds["iceberg"]["outcome"].map(_heading)} | shown)
    notes = (
        "Both cuts have the same direct effect on trade shares. Cheaper transport brings in new exporters. "
        "Easier matching mostly gives the same exporters more buyers."
    )
    return Output(
        data={"margins": pd.concat(worlds, names=["shock"]).reset_index(level=0)},
        units={"change": "percent"},
        summary={shock: dict(zip(world["outcome"], world["change"], strict=True)) for shock, world in worlds.items()},
        tables=[Table("Two ways to the same trade", table, notes)],
    )


def _heading(outcome: str) -> str:
    name, _, kind = outcome.rpartition("_")
    by_type = {"real_wage": f"Real wage of type {kind}", "labor_share": f"Labour of type {kind}, % of costs"}
    return HEADINGS.get(outcome) or by_type[name]


def _barriers(before: State, after: State) -> pd.DataFrame:
    pairs = pd.MultiIndex.from_product([before.economy.countries] * 2, names=["destination", "origin"])
    columns = {
        f"{name}_{when}": getattr(state.economy, name).ravel()
        for name in ("iceberg", "ease")
        for when, state in (("before", before), ("after", after))
    }
    return pd.DataFrame(columns, pairs).reset_index()

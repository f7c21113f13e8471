"""Calibrate the general equilibrium, and shock it."""

from dataclasses import replace

import pandas as pd
from pydantic import InstanceOf

from gtrade.matching.calibration import calibrate
from gtrade.matching.economy import Households, State
from gtrade.matching.equilibrium import walras_residual
from gtrade.matching.parameters import Parameters
from gtrade.matching.scenarios import HEADINGS as HEADINGS
from gtrade.matching.scenarios import counterfactual, outcome_heading
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.matching import MatchingEconomy, MatchingParameters, Shock
from gtrade.storage.artefact import Artefact
from gtrade.world.countries import standard_label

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
    overview, changes, residual = found.overview(), found.by_country(), walras_residual(found.after)
    notes = (
        f"{overview.notes} Labour of type 0 does the task that cannot be outsourced, and services. Other types compete "
        "with suppliers."
    )
    wages = [name for name in changes if name.startswith("real_wage")]
    by_country = changes[["import_share", "labor_share", *wages, "export_relationships"]]
    by_country = by_country.rename(columns=lambda name: outcome_heading(name).partition(", %")[0]).rename_axis(
        "Country"
    )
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
            "walras_residual": residual,
        },
        tables=[
            replace(overview, title=title, notes=notes, name="world"),
            Table("Changes by country, in percent", by_country.reset_index(), name="countries"),
        ],
        answer=f"{title.replace('Trade stops', 'Stopping trade')} {_effects(found.world.set_index('outcome'))}.",
        details=f"{len(changes)} countries; the labour market left out of the solve clears to {residual:.0e}.",
        charts=found.charts(),
    )


def margins(before: InstanceOf[State]) -> Output:
    """Two cuts that raise λ d^(−θ) alike."""
    friction = (1 - MARGINS_CUT) ** before.economy.technology.theta - 1
    sizes: dict[Shock, float] = {"iceberg": -MARGINS_CUT, "matching": friction}
    worlds = {shock: counterfactual(before, shock, size).world for shock, size in sizes.items()}
    shown = {f"{BARRIERS[shock].capitalize()} {sizes[shock]:.1%}": world["change"] for shock, world in worlds.items()}
    table = pd.DataFrame({"Change in the world, %": worlds["iceberg"]["outcome"].map(outcome_heading)} | shown)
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


def _effects(world: pd.DataFrame) -> str:
    wages = world["change"].filter(like="real_wage")
    by_type = " and ".join(f"{change:+z.2f}% for type {name.rpartition('_')[2]}" for name, change in wages.items())
    before, after = world.loc["labor_share", ["before", "after"]]
    return f"takes labour from {before:.1f}% to {after:.1f}% of the world's costs, and changes real wages by {by_type}"


def _barriers(before: State, after: State) -> pd.DataFrame:
    pairs = pd.MultiIndex.from_product([before.economy.countries] * 2, names=["destination", "origin"])
    columns = {
        f"{name}_{when}": getattr(state.economy, name).ravel()
        for name in ("iceberg", "ease")
        for when, state in (("before", before), ("after", after))
    }
    return pd.DataFrame(columns, pairs).reset_index()

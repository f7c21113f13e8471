"""Change iceberg costs or matching frictions, and compare the two equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.errors import ConvergenceError, InputError, suggest
from gtrade.matching.economy import Economy, State
from gtrade.matching.equilibrium import solve
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.plausibility.sizes import check_size
from gtrade.report.charts import Chart
from gtrade.report.notebook import Result
from gtrade.report.tables import Table
from gtrade.settings.matching import Shock
from gtrade.settings.sizes import parse_size
from gtrade.world.countries import standard_label

MAX_HALVINGS = 4
HEADINGS = {
    "import_share": "Imported inputs, % of all inputs",
    "labor_share": "Labour, % of costs",
    "firms": "Firms",
    "export_relationships": "Export relationships",
    "market_entries": "Exporters, summed over markets",
    "buyers_per_exporter": "Buyers per exporter in a market",
}
COUNTS = ["firms", "export_relationships", "market_entries"]


@dataclass(frozen=True)
class Counterfactual(Result):
    """Two equilibria of one world."""

    before: State
    after: State

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """Section 5's outcomes for each destination and origin, `before` and `after`."""
        return _compared(pair_outcomes(self.before), pair_outcomes(self.after))

    @cached_property
    def countries(self) -> pd.DataFrame:
        """Each country's outcomes `before` and `after`, and the `change` in percent."""
        return _compared(country_outcomes(self.before), country_outcomes(self.after))

    @cached_property
    def world(self) -> pd.DataFrame:
        """Counts summed over countries. Shares, and real wages as an index, are averaged by income before the shock."""
        weight = self.before.income / self.before.income.sum()
        before, after = country_outcomes(self.before), country_outcomes(self.after)

        def combined(outcomes: pd.DataFrame) -> pd.Series:
            wages = outcomes.filter(like="real_wage")
            counts = outcomes[COUNTS].sum()
            per_seller = ratio(counts["export_relationships"], counts["market_entries"], np.nan)
            means = [weight @ outcomes.filter(like="share"), weight @ (100 * wages / before[wages.columns])]
            return pd.concat([*means, counts, pd.Series({"buyers_per_exporter": float(per_seller)})])

        both = pd.DataFrame({"before": combined(before), "after": combined(after)})
        return _with_change(both).rename_axis("outcome").reset_index()

    def by_country(self) -> pd.DataFrame:
        """The change in each outcome, in percent. (countries, outcomes)"""
        return self.countries.pivot(index="country", columns="outcome", values="change")

    def overview(self) -> Table:
        rows = [
            [outcome_heading(outcome), *(round(level) if outcome in COUNTS else level for level in levels), change]
            for outcome, *levels, change in self.world.itertuples(index=False)
        ]
        shown = pd.DataFrame(rows, columns=["World", "Before", "After", "Change, %"], dtype=object)
        notes = "Shares and real wages are averages over countries, weighted by income."
        return Table("The world before and after", shown, notes, {"Before": 1, "After": 1})

    def charts(self) -> list[Chart]:
        changes = self.by_country()
        wages = changes.filter(like="real_wage").sort_values("real_wage_0", ascending=False)
        margins = self.world.set_index("outcome").loc[[*COUNTS, "buyers_per_exporter"], "change"]
        return [
            Chart(
                "Real wages by type of labour",
                wages.rename(columns=lambda name: name.replace("real_wage_", "Type ")),
                unit="Change, %",
            ),
            Chart("Firms and their buyers in the world", margins.rename(outcome_heading), unit="Change, %"),
        ]


def counterfactual(
    baseline: State,
    shock: Shock = "iceberg",
    size: float | str = -0.1,
    origins: Sequence[str] = (),
    destinations: Sequence[str] = (),
) -> Counterfactual:
    """Change the barriers between countries, and solve again.

    Args:
        baseline: From `calibrate` or `solve`.
        shock: "iceberg" multiplies d by 1 + `size`, though never to below 1. "matching" multiplies the friction 1/λ
            likewise. "autarky" stops the sales.
        size: A fraction, or text such as "-10%".
        origins: The countries whose sales are shocked, by any code or name. Left out, all.
        destinations: The countries whose purchases are shocked. Left out, all.

    Returns:
        Both equilibria, compared in the frames `world`, `countries` and `pairs`.
    """
    if shock not in get_args(Shock):
        raise InputError(f"There is no shock {shock!r}. {suggest(str(shock), get_args(Shock))}")
    economy, size = baseline.economy, parse_size(size)
    shocked = np.outer(_chosen(economy, destinations), _chosen(economy, origins))
    np.fill_diagonal(shocked, False)
    if not size > -1:
        raise InputError(f"The shock's size is {size:g}. Keep it above −1: write −0.1 or −10% for a cut of 10%.")
    if not shocked.any():
        raise InputError("The shock reaches no pair of different countries. Name other origins or destinations.")
    if shock != "autarky":
        check_size(size)
    if shock == "iceberg" and (floored := shocked & (economy.iceberg * (1 + size) < 1)).any():
        cause = f"Iceberg costs stop at 1 for {floored.sum()} pairs of countries, whose cut is smaller than asked"
        remedy = "Use a smaller cut, or lower matching.economy.friction_share"
        warn("iceberg-floor", cause, remedy, baseline.trade[floored].sum() / baseline.trade[shocked].sum())

    def part_way(part: float) -> Economy:
        factor = np.where(shocked, (1 + size) ** part, 1.0)
        if shock == "matching":
            return replace(economy, ease=economy.ease / factor)
        if shock == "autarky":
            factor = np.where(shocked, np.inf if part == 1 else 1 / (1 - part), 1.0)
        return replace(economy, iceberg=np.maximum(economy.iceberg * factor, 1))

    def walk(state: State, start: float, end: float) -> State:
        """Solve at `end`, by way of the midpoint if that is too far."""
        try:
            return solve(part_way(end), state)
        except ConvergenceError:
            if end - start <= 0.5**MAX_HALVINGS:
                raise
        middle = (start + end) / 2
        return walk(walk(state, start, middle), middle, end)

    return Counterfactual(baseline, walk(baseline, 0, 1))


def pair_outcomes(state: State) -> pd.DataFrame:
    """(21), (26), (28), (30) and (35), indexed by destination and origin."""
    countries = state.economy.countries
    sellers = _sellers(state)
    outcomes = {
        "trade_share": state.trade_share,
        "sellers": sellers,
        "relationships": state.relationships,
        "buyers_per_seller": ratio(state.relationships, sellers, np.nan),
        "sellers_per_buyer": np.column_stack([state.suppliers_per_buyer(i) for i in range(len(countries))]),
    }
    pairs = pd.MultiIndex.from_product([countries, countries], names=["destination", "origin"])
    return pd.DataFrame({name: values.ravel() for name, values in outcomes.items()}, index=pairs)


def country_outcomes(state: State) -> pd.DataFrame:
    """Shares in percent, real wages by type of labour, and counts, indexed by country."""
    abroad = 1 - np.eye(len(state.firms))
    outcomes = {
        "import_share": 100 * np.sum(state.trade_share * abroad, axis=1),
        "labor_share": 100 * state.labor_share.sum(axis=1),
        **{f"labor_share_{kind}": 100 * share for kind, share in enumerate(state.labor_share.T)},
        **{f"real_wage_{kind}": wage for kind, wage in enumerate(state.real_wage.T)},
        "firms": state.firms,
        "export_relationships": np.sum(state.relationships * abroad, axis=0),
        "market_entries": np.sum(_sellers(state) * abroad, axis=0),
    }
    return pd.DataFrame(outcomes, index=pd.Index(state.economy.countries, name="country"))


def outcome_heading(outcome: str) -> str:
    """An outcome's name for people."""
    name, _, kind = outcome.rpartition("_")
    by_type = {"real_wage": f"Real wage of type {kind}", "labor_share": f"Labour of type {kind}, % of costs"}
    return HEADINGS.get(outcome) or by_type[name]


def _sellers(state: State) -> Floats:
    return np.column_stack([state.sellers(origin).count()[:-1] for origin in range(len(state.firms))])


def _chosen(economy: Economy, names: Sequence[str]) -> Bools:
    known = economy.countries
    labels = {standard_label(str(label)): label for label in known} if names else {}
    listed = [names] if isinstance(names, str) else names
    names = [name if name in known else labels.get(standard_label(str(name)), name) for name in listed]
    if unknown := [name for name in names if name not in known]:
        raise InputError(*(f"The trade shares have no country {name!r}. {suggest(name, known)}" for name in unknown))
    return np.isin(known, names or known)


def _compared(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    stacked = {
        "before": before.rename_axis(columns="outcome").stack(),
        "after": after.rename_axis(columns="outcome").stack(),
    }
    return _with_change(pd.DataFrame(stacked)).reset_index()


def _with_change(both: pd.DataFrame) -> pd.DataFrame:
    return both.assign(change=100 * (ratio(both["after"], both["before"], np.nan) - 1))

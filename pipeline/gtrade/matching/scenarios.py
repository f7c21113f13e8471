"""Change iceberg costs or matching frictions, and compare the two equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from gtrade.errors import ConvergenceError, InputError, suggest
from gtrade.matching.economy import Economy, State
from gtrade.matching.equilibrium import solve
from gtrade.numerics.arrays import Bools, Floats, ratio
from gtrade.settings.matching import Shock

MAX_HALVINGS = 4


@dataclass(frozen=True)
class Counterfactual:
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
            counts = outcomes[["firms", "export_relationships", "market_entries"]].sum()
            per_seller = ratio(counts["export_relationships"], counts["market_entries"], np.nan)
            means = [weight @ outcomes.filter(like="share"), weight @ (100 * wages / before[wages.columns])]
            return pd.concat([*means, counts, pd.Series({"buyers_per_exporter": float(per_seller)})])

        both = pd.DataFrame({"before": combined(before), "after": combined(after)})
        return _with_change(both).rename_axis("outcome").reset_index()


def counterfactual(
    baseline: State,
    shock: Shock = "iceberg",
    size: float = -0.1,
    origins: Sequence[str] = (),
    destinations: Sequence[str] = (),
) -> Counterfactual:
    """Multiply d, or the friction 1/λ, by 1 + `size` on sales from `origins` to `destinations` (by default, all).

    No iceberg cost falls below 1. Autarky stops these sales.
    """
    economy = baseline.economy
    shocked = np.outer(_chosen(economy, destinations), _chosen(economy, origins))
    np.fill_diagonal(shocked, False)
    if not size > -1:
        raise InputError(f"The shock's size is {size:g}. Keep it above −1: −0.1 is a cut of 10%.")
    if not shocked.any():
        raise InputError("The shock reaches no pair of different countries. Name other origins or destinations.")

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


def _sellers(state: State) -> Floats:
    return np.column_stack([state.sellers(origin).count()[:-1] for origin in range(len(state.firms))])


def _chosen(economy: Economy, names: Sequence[str]) -> Bools:
    known = economy.countries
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

"""Turn a scenario's entries, which name countries, sectors and firms, into one shock."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gtrade.errors import InputError, gathering
from gtrade.numerics.arrays import Bools, Ints, sum_by
from gtrade.plausibility.sizes import check_size
from gtrade.settings.scenario import POLICIES, Entry, Scenario, entry_label, read_scenario
from gtrade.shocks.economy import Economy
from gtrade.shocks.names import chosen_countries, chosen_firms, chosen_flows, chosen_sectors
from gtrade.shocks.policy import Policy
from gtrade.shocks.shock import FirmShock, Shock, log_productivity

__all__ = ["Scenario", "markets_kept", "read_scenario", "scenario_shock"]


def scenario_shock(
    economy: Economy,
    scenario: Scenario,
    firm_ids: pd.Series | None = None,
    *,
    source: str = "The scenario",
    concordance: Any = None,
) -> Shock:
    """The shock of all entries together.

    An export market cannot lose its last seller, whose price index would be infinite: exiting firms stay in it.

    Args:
        economy: From `calibrate`.
        scenario: From `read_scenario`.
        firm_ids: Indexed by producer. By default, the economy's own.
        source: What messages call the scenario.
        concordance: A file or frame from products to activities, for schedules by product.

    Returns:
        The shock, for `counterfactual`.
    """
    shock = _all_entries(economy, scenario, firm_ids, source, concordance)
    if shock.firms:
        shock.firms.exit[_emptied(economy, shock.firms)[economy.outlets.market]] = 0
    if not scenario.coalition:
        return shock
    try:
        members = chosen_countries(economy, scenario.coalition)
    except InputError as error:
        raise InputError(f"{source}, coalition: {error}") from None
    if members.sum() < 2:
        raise InputError(f"{source}, coalition: it takes two of the world table's countries to share a burden.")
    return replace(shock, coalition=members)


def markets_kept(economy: Economy, scenario: Scenario, firm_ids: pd.Series | None = None) -> int:
    """In how many export markets exiting firms stay, because no other firm serves them."""
    exits = scenario.model_copy(update={"shocks": [entry for entry in scenario.shocks if entry.kind == "exit"]})
    firms = _all_entries(economy, exits, firm_ids, "The scenario").firms
    return int(_emptied(economy, firms).sum()) if firms else 0


def _all_entries(
    economy: Economy, scenario: Scenario, firm_ids: pd.Series | None, source: str, concordance: Any = None
) -> Shock:
    shock, policy = Shock.none(economy), Policy(economy, concordance)
    firm_ids = economy.records.firm_ids if firm_ids is None else firm_ids
    if any(entry.firms for entry in scenario.shocks):
        shock = replace(shock, firms=FirmShock.none(economy))
    with gathering() as attempt:
        for number, entry in enumerate(scenario.shocks):
            place = f"{source}, {entry_label(number, entry.name)}"
            with attempt():
                check_size(entry.bare_size, f"{place}: the {'rate' if entry.kind in POLICIES else 'size'}")
                try:
                    if entry.kind in POLICIES:
                        policy.add(entry)
                    elif entry.firms and shock.firms:
                        members = chosen_firms(economy, entry.sector, entry.firms, firm_ids)
                        _add_for_firms(shock.firms, economy, entry, members)
                    else:
                        _add(shock, economy, entry)
                except InputError as error:
                    raise InputError(f"{place}: {error}") from None
    return policy.added_to(shock)


def _add(shock: Shock, economy: Economy, entry: Entry) -> None:
    if entry.kind == "productivity":
        cells = np.ix_(chosen_countries(economy, entry.country), chosen_sectors(economy, entry.sector))
        shock.productivity[cells] += log_productivity(economy, entry.size)
    else:
        changed = shock.trade_cost if entry.kind == "trade_cost" else shock.taste
        changed[chosen_flows(economy, entry)] += math.log1p(entry.size)


def _add_for_firms(shock: FirmShock, economy: Economy, entry: Entry, members: Ints) -> None:
    if not all(chosen_countries(economy, names)[economy.home] for names in (entry.country, entry.origin)):
        raise InputError("Only the home country has firms. Leave out `country` and `origin`.")
    outlets, destinations = economy.outlets, chosen_countries(economy, entry.destination)
    destinations[economy.home] &= entry.kind != "trade_cost"
    hit = np.isin(outlets.producer, members) & destinations[outlets.market % len(destinations)]
    if not economy.outlet_sales[hit].any():
        raise InputError("These firms sell nothing in these destinations.")
    if entry.kind == "exit":
        shock.exit[hit] = 1
        if _emptied(economy, shock).reshape(-1, len(destinations))[:, economy.home].any():
            shock.exit[hit] = 0
            raise InputError("No firm would be left to sell at home in one of these sectors. Let fewer exit.")
    elif entry.kind == "demand":
        shock.taste[hit] += math.log1p(entry.size)
    elif entry.kind == "trade_cost":
        shock.price[hit] += math.log1p(entry.size)
    else:
        shock.price[hit] -= log_productivity(economy, entry.size)


def _emptied(economy: Economy, shock: FirmShock) -> Bools:
    """The markets of home that have sales before the exits, and no seller after. (market,)"""
    outlets, sales = economy.outlets, economy.outlet_sales
    before, after = (sum_by(outlets.market, sold, economy.output.size) for sold in (sales, sales * (1 - shock.exit)))
    return (before > 0) & (after == 0)

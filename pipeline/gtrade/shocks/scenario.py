"""Turn a scenario's entries, which name countries, sectors and firms, into one shock."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gtrade.errors import InputError, gathering, suggest
from gtrade.firms.activities import UNKNOWN, activity_sectors
from gtrade.numerics.arrays import Bools, Ints, sum_by
from gtrade.settings.scenario import Entry, FirmGroup, Scenario, entry_label, read_scenario
from gtrade.shocks.economy import Economy
from gtrade.shocks.shock import FirmShock, Shock

__all__ = ["Scenario", "markets_kept", "read_scenario", "scenario_shock"]


def scenario_shock(
    economy: Economy, scenario: Scenario, firm_ids: pd.Series | None = None, *, source: str = "The scenario"
) -> Shock:
    """The shock of all entries together. `firm_ids`, indexed by producer, is needed only if an entry lists firms.

    An export market cannot lose its last seller, whose price index would be infinite: exiting firms stay in it.
    """
    shock = _all_entries(economy, scenario, firm_ids, source)
    if shock.firms:
        shock.firms.exit[_emptied(economy, shock.firms)[economy.outlets.market]] = 0
    return shock


def markets_kept(economy: Economy, scenario: Scenario, firm_ids: pd.Series | None = None) -> int:
    """In how many export markets exiting firms stay, because no other firm serves them."""
    exits = scenario.model_copy(update={"shocks": [entry for entry in scenario.shocks if entry.kind == "exit"]})
    firms = _all_entries(economy, exits, firm_ids, "The scenario").firms
    return int(_emptied(economy, firms).sum()) if firms else 0


def _all_entries(economy: Economy, scenario: Scenario, firm_ids: pd.Series | None, source: str) -> Shock:
    shock = Shock.none(economy)
    if any(entry.firms for entry in scenario.shocks):
        shock = replace(shock, firms=FirmShock.none(economy))
    with gathering() as attempt:
        for number, entry in enumerate(scenario.shocks):
            with attempt():
                try:
                    if entry.firms and shock.firms:
                        _add_for_firms(shock.firms, economy, entry, _members(economy, entry, entry.firms, firm_ids))
                    else:
                        _add(shock, economy, entry)
                except InputError as error:
                    raise InputError(f"{source}, {entry_label(number, entry.name)}: {error}") from None
    return shock


def _add(shock: Shock, economy: Economy, entry: Entry) -> None:
    change, sectors = math.log1p(entry.size), _sectors(economy, entry.sector)
    if entry.kind == "productivity":
        shock.productivity[np.ix_(_countries(economy, entry.country), sectors)] += change
        return
    pairs = np.outer(_countries(economy, entry.origin), _countries(economy, entry.destination))
    if entry.both_ways:
        pairs = pairs | pairs.T
    if entry.kind == "trade_cost":
        np.fill_diagonal(pairs, False)
    hit = pairs[:, None, :] & sectors[:, None]
    if not economy.sales[hit].any():
        raise InputError("Nothing is sold in these sectors between these countries. Only tradables cross borders.")
    (shock.trade_cost if entry.kind == "trade_cost" else shock.taste)[hit] += change


def _add_for_firms(shock: FirmShock, economy: Economy, entry: Entry, members: Ints) -> None:
    if not all(_countries(economy, names)[economy.home] for names in (entry.country, entry.origin)):
        raise InputError("Only the home country has firms. Leave out `country` and `origin`.")
    outlets, destinations = economy.outlets, _countries(economy, entry.destination)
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
    else:
        shock.price[hit] += math.log1p(entry.size) * (1 if entry.kind == "trade_cost" else -1)


def _emptied(economy: Economy, shock: FirmShock) -> Bools:
    """The markets of home that have sales before the exits, and no seller after. (market,)"""
    outlets, sales = economy.outlets, economy.outlet_sales
    before, after = (sum_by(outlets.market, sold, economy.output.size) for sold in (sales, sales * (1 - shock.exit)))
    return (before > 0) & (after == 0)


def _countries(economy: Economy, names: Sequence[str]) -> Bools:
    place = np.arange(len(economy.table.countries))
    groups = {"all": place >= 0, "home": place == economy.home, "foreign": place != economy.home}
    chosen = [
        groups[name.lower()] if name.lower() in groups else place == economy.table.country_index(name) for name in names
    ]
    return _any(chosen, "countries")


def _sectors(economy: Economy, names: Sequence[str]) -> Bools:
    table = economy.table
    place = np.arange(len(table.sectors))
    groups = {"all": place >= 0, "tradable": table.tradable, "nontradable": ~table.tradable}

    def one(name: str) -> Bools:
        scheme, colon, code = name.lower().partition(":")
        if colon and scheme in ("isic3", "isic4"):
            (found,) = activity_sectors([code], table.sectors, "isic3" if scheme == "isic3" else "isic4")
        else:
            (found,) = activity_sectors([name], table.sectors, "table")
        if found == UNKNOWN:
            known = [*groups, *table.sector_codes, *(sector.name for sector in table.sectors)]
            raise InputError(f"The model has no sector {name!r}. {suggest(name, known)}")
        return np.asarray(place == found)

    return _any([groups[name.lower()] if name.lower() in groups else one(name) for name in names], "sectors")


def _any(chosen: list[Bools], what: str) -> Bools:
    if not chosen:
        raise InputError(f"The list of {what} is empty. Name some, or write `all`.")
    return np.asarray(np.any(chosen, axis=0))


def _members(economy: Economy, entry: Entry, group: FirmGroup, firm_ids: pd.Series | None) -> Ints:
    """The producers in the group."""
    producers = economy.producers
    if producers.firms.max() > 1 or not producers.observed_value_added.any():
        raise InputError("A shock to single firms needs the baseline model.")
    among = _sectors(economy, entry.sector)[producers.sector] & (producers.firms > 0) & (economy.producer_sales > 0)
    if group.ids is not None:
        return _listed(group.ids, firm_ids, among)
    pool = np.flatnonzero(among)
    ranked = pool[np.argsort(-producers.observed_value_added[pool], kind="stable")]
    count = group.largest or max(round((group.top or group.bottom or 0) * len(pool)), 1)
    if count > len(pool):
        raise InputError(f"It asks for {count:,} firms, and these sectors have {len(pool):,}.")
    return ranked[-count:] if group.bottom else ranked[:count]


def _listed(ids: Sequence[str], firm_ids: pd.Series | None, among: Bools) -> Ints:
    """Identifiers are confidential, so a message gives their places in the list. Lost leading zeros do not matter."""
    if firm_ids is None:
        raise InputError("It lists firms by identifier, so `scenario_shock` needs their `firm_ids`.")
    known = firm_ids[among[firm_ids.index]].astype(str)
    exact, bare = (dict(zip(text.tolist(), known.index, strict=True)) for text in (known, known.str.lstrip("0")))
    found = np.array([exact.get(name, bare.get(name.lstrip("0"), -1)) for name in ids], dtype=int)
    if (found < 0).any():
        places = ", ".join(map(str, np.flatnonzero(found < 0) + 1))
        raise InputError(f"In `ids`, number {places} is not among the firms that the model keeps in these sectors.")
    return found

"""A panel of firms that enter, exit, trade and own affiliates, whose growth follows a known regression.

The planted coefficients are round numbers of our own, and no estimate of the paper is a target.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from gtrade.errors import InputError
from gtrade.firms.trade_panel import PARTNER
from gtrade.numerics.arrays import Bools, Floats, Ints, sum_by
from gtrade.synthetic.demography import draw_demography, exit_rates
from gtrade.synthetic.firm_targets import sector_shares
from gtrade.synthetic.identifiers import identifiers
from gtrade.world.harmonise import HarmonisedWorld

YEARS = np.arange(1995, 2008)
PLANTED = {
    "size_world": 0.15, "size_home": -0.1, "size": -0.03,
    "imports": 0.01, "exports": 0.015, "affiliates": 0.03, "parents": 0.02,
    "imports_growth": 0.04, "exports_growth": 0.02, "affiliates_growth": 0.1, "parents_growth": 0.3,
}  # fmt: skip
"""On the regressors of these names in `shocks.regressions`."""
MEAN_SIZE, SIZE_SPREAD = 6.5, 1.3
"""Of log value added, in thousands of euros."""
EXIT_RATE, FIRM_NOISE, SECTOR_NOISE, COST_NOISE = 0.04, 0.25, 0.02, 0.1
LINKED = {"exports": (-1.5, 7.0), "imports": (-1.8, 5.0), "affiliates": (-5.0, 3.0), "parents": (-3.5, 1.0)}
"""For a firm of the mean size, the log odds of having such links, and the mean draws of a partner if it has."""
LINK_ACTIVE = 0.85
"""The chance that a link is used in any one year."""


@dataclass(frozen=True)
class _Links:
    place: Ints
    partner: Ints
    used: Bools
    """(year, link)"""


def synthetic_trade_panel(
    world: HarmonisedWorld, growth: pd.DataFrame, places: int, seed: int = 0
) -> dict[str, pd.DataFrame]:
    """The tables that a user would bring. `growth` has a row a year: the table's regions, `home` and `world`."""
    growth = growth.reindex(YEARS)
    if growth[1:].isna().any(axis=None):
        raise InputError(
            f"The synthetic trade panel needs GDP growth at home and abroad from {YEARS[1]} to {YEARS[-1]}."
        )
    rng, countries = np.random.default_rng([seed, 6]), list(world.table.countries)
    sector = rng.choice(len(world.table.sectors), places, p=sector_shares(world)[0])
    typical = rng.normal(0, SIZE_SPREAD, places)
    demography = draw_demography(exit_rates(np.exp(typical), EXIT_RATE), len(YEARS), rng)
    links = {name: _draw_links(world, typical, demography.active, *LINKED[name], rng) for name in PARTNER}

    size, entering = np.empty((len(YEARS), places)), demography.entering
    size[0] = typical
    for t, (_, rates) in enumerate(growth[1:].iterrows(), start=1):
        slope = PLANTED["size"] + PLANTED["size_world"] * rates["world"] + PLANTED["size_home"] * rates["home"]
        change = rates["home"] + rng.normal(0, SECTOR_NOISE, len(world.table.sectors))[sector] + slope * size[t - 1]
        for name, tied in links.items():
            place, partner = tied.place[tied.used[t - 1]], tied.partner[tied.used[t - 1]]
            change += PLANTED[name] * (np.bincount(place, minlength=places) > 0)
            change += PLANTED[f"{name}_growth"] * sum_by(place, rates[countries].to_numpy(float)[partner], places)
        size[t] = np.where(entering[t], typical, size[t - 1] + change) + rng.normal(0, FIRM_NOISE, places)

    firm, value_added = demography.firm, np.exp(MEAN_SIZE + size)
    names = identifiers("P", int(firm.max()))

    def keyed(year: Ints, place: Ints, **columns: object) -> pd.DataFrame:
        firm_id = pd.Categorical.from_codes(firm[year, place] - 1, names)
        return pd.DataFrame({"firm_id": firm_id, "year": YEARS[year].astype(np.int16), **columns})

    def amount(year: Ints, place: Ints, multiple: float) -> Floats:
        return multiple * value_added[year, place] * rng.lognormal(0, COST_NOISE, len(year))

    year, place = np.nonzero(demography.active)
    tables = {
        "firms": keyed(
            year,
            place,
            sector=pd.Categorical.from_codes(sector[place], world.table.sector_codes),
            value_added=value_added[year, place],
            labor_costs=amount(year, place, 0.65),
            input_costs=amount(year, place, 2.0),
        )
    }
    for name, tied in links.items():
        year, link = np.nonzero(tied.used)
        columns: dict[str, object] = {PARTNER[name]: pd.Categorical.from_codes(tied.partner[link], countries)}
        if name == "imports":
            columns["value"] = amount(year, tied.place[link], 0.05)
        tables[name] = keyed(year, tied.place[link], **columns)
    return tables


def _draw_links(
    world: HarmonisedWorld, typical: Floats, active: Bools, odds: float, mean_draws: float, rng: np.random.Generator
) -> _Links:
    """Larger firms are likelier to have links, and have more. Partners are drawn by home's trade with them."""
    sales, n = world.table.sales.sum(axis=1), len(world.table.countries)
    pull = np.sqrt(sales[world.home] + sales[:, world.home]) * (np.arange(n) != world.home)
    linked = np.flatnonzero(rng.random(len(typical)) < expit(odds + typical))
    place = np.repeat(linked, 1 + rng.poisson((mean_draws - 1) * np.exp(0.3 * (typical[linked] - SIZE_SPREAD))))
    place, partner = np.divmod(np.unique(place * n + rng.choice(n, len(place), p=pull / pull.sum())), n)
    return _Links(place, partner, active[:, place] & (rng.random((len(active), len(place))) < LINK_ACTIVE))

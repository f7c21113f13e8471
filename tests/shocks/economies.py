"""Small random worlds and firms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from gtrade.firms.records import Firms, Trade
from gtrade.shocks.api import calibrate
from gtrade.shocks.base.elasticities import Elasticities
from gtrade.world.sectors import Sector
from gtrade.world.table import World

COUNTRIES = ("DEU", "FRA", "USA", "ROW")
HOME = 1


def random_world(seed, n_sectors=4):
    rng, n = np.random.default_rng(seed), len(COUNTRIES)
    bias = 1 + 8 * np.eye(n)
    intermediate = rng.random((n, n_sectors, n, n_sectors)) * bias[:, None, :, None]
    intermediate *= rng.random(intermediate.shape) < 0.85
    final = n_sectors * (0.5 + rng.random((n, n_sectors, n))) * bias[:, None, :]
    sectors = tuple(Sector(f"s{j}", f"Sector {j}", tradable=j < n_sectors - 1) for j in range(n_sectors))
    return World(COUNTRIES, sectors, intermediate, final)


def random_firms(world, seed, per_sector=6):
    rng, j = np.random.default_rng(seed), len(world.sectors)
    sector = np.repeat(np.arange(j, dtype=np.int32), per_sector)
    sales = rng.lognormal(3, 1, len(sector))
    value_added = sales * rng.uniform(0.15, 0.8, len(sector))
    abroad = np.arange(len(COUNTRIES)) != HOME
    firm, partner = np.nonzero((rng.random((len(sector), len(abroad))) < 0.4) & abroad & world.tradable[sector, None])
    exports = Trade(firm, partner, sector[firm], sales[firm] * rng.uniform(0.01, 0.3, len(firm)))
    firm, partner, good = np.nonzero(
        (rng.random((len(sector), len(abroad), j)) < 0.25) & abroad[:, None] & world.tradable
    )
    imports = Trade(firm, partner, good, sales[firm] * rng.uniform(0.005, 0.08, len(firm)))
    table = pd.DataFrame({"firm_id": [f"f{f}" for f in range(len(sector))], "sector": sector, "sales": sales})
    table = table.assign(value_added=value_added, input_purchases=sales - value_added, exports=np.nan, imports=np.nan)
    return Firms(table, exports, imports)


GENERAL = Elasticities(rho=4, sigma=2, eta=0.6, phi=1.4, frisch=0.7)
WORLD = random_world(0)
FIRMS = random_firms(WORLD, 0)


def with_local_firms(seed):
    """Many firms, of which only some trade."""
    firms = random_firms(WORLD, seed, per_sector=37)
    trades = np.random.default_rng(seed).random((2, len(firms.table))) < 0.4
    exports, imports = (
        rows[kept[rows.firm]] for rows, kept in zip((firms.exports, firms.imports), trades, strict=True)
    )
    return replace(firms, exports=exports, imports=imports)


def random_tariffs(world, seed):
    return np.random.default_rng(seed).uniform(0, 0.3, world.final.shape)


THETA = [4.0, 0.01, 7.0, 2.0]
"""The second is next to Cobb-Douglas."""
TAXED = {"tariffs": random_tariffs(WORLD, 0)}
CLOSURES = {
    "paper": {"preset": "paper", "elasticities": GENERAL},
    "paper, changing profits": {"preset": "paper", "profits": "changing"},
    "tariffs without nests": {"elasticities": GENERAL, "services": "traded", **TAXED},
    "policy": {"preset": "policy", "theta": THETA, "deficits": "zero", **TAXED},
    "policy with everything": {
        "preset": "policy", "elasticities": GENERAL, "markups": "constant", "rho": 9, "theta": THETA,
        "deficits": "world_share", **TAXED,
    },
}  # fmt: skip


@cache
def closure(name):
    return calibrate(WORLD, FIRMS, **CLOSURES[name])

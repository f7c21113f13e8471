"""The moments that the formation model is estimated on. The appendix does not list them, so the list is ours.

Every moment is a logarithm, so that equal weights treat equal proportional gaps alike, and none depends on the unit
of money. Each quartile is the mean of the twentieth of firms around it, which moves smoothly with the parameters and
is no single firm's value.
"""

import numpy as np

from gtrade.network.economy import Economy
from gtrade.network.hats import Elasticities
from gtrade.numerics.arrays import Floats, Ints, ratio

QUARTILES = (25, 50, 75)
HALF_WINDOW = 0.025
TRAITS = ("labor_share", "top_supplier_share", "import_share", "export_share", "suppliers", "customers", "sales")
NAMES = (
    *(f"log_{trait}_p{quartile}" for trait in TRAITS[:-1] for quartile in QUARTILES),
    "log_sales_p25_over_p50",
    "log_sales_p75_over_p50",
    "log_fraction_importing",
    "log_fraction_exporting",
)
OPENNESS = "log_exports_over_household_sales"
"""A 23rd moment, which the labour-augmenting variant matches too."""
GOLDEN = (5**0.5 - 1) / 2
RESAMPLES = 200
STREAM = 65


def firm_traits(economy: Economy, *, openness: bool = False) -> Floats:
    """The logarithm of each firm's `TRAITS`; NaN for a share of 0. (traits, firms)

    The top supplier's share is of domestic purchases. Counts are taken as 1 + count + u, where u is spread
    evenly over 0 to 1, so that their quartiles do not stick at whole numbers. With `openness`, two more rows hold
    exports and household sales themselves, and every function here then adds `OPENNESS` to the moments.
    """
    flows, spread = economy.flows, np.arange(len(economy)) * GOLDEN % 1
    suppliers, customers = np.diff(flows.indptr), np.bincount(flows.indices, minlength=len(economy))
    largest = np.zeros(len(economy))
    largest[suppliers > 0] = np.maximum.reduceat(flows.data, flows.indptr[:-1][suppliers > 0])
    traits = {
        "labor_share": economy.labor_cost / economy.cost,
        "top_supplier_share": ratio(largest, economy.purchases),
        "import_share": economy.imports / economy.cost,
        "export_share": economy.exports / economy.sales,
        "suppliers": 1 + suppliers + spread,
        "customers": 1 + customers + spread,
        "sales": economy.sales,
    }
    logs = _log(np.stack([traits[name] for name in TRAITS]))
    return np.vstack([logs, economy.exports, economy.household_sales]) if openness else logs


def moments(traits: Floats) -> Floats:
    """The moments in the order of `NAMES`; NaN where no firm has the trait."""
    traits, final_sales = np.split(traits, [len(TRAITS)])
    return _from_sorted([np.sort(trait[~np.isnan(trait)]) for trait in traits], final_sales.sum(axis=1))


def sampling_covariance(traits: Floats, rng: np.random.Generator) -> Floats:
    """By resampling firms, each with its traits. That ignores the dependence between partners. (moments, moments)"""
    traits, final_sales = np.split(traits, [len(TRAITS)])
    firms, samples = traits.shape[1], []
    orders = [np.argsort(trait)[: np.count_nonzero(~np.isnan(trait))] for trait in traits]
    ranked = [(trait[order], order) for trait, order in zip(traits, orders, strict=True)]
    for _ in range(RESAMPLES):
        copies = np.bincount(rng.integers(firms, size=firms), minlength=firms)
        samples.append(_from_sorted([values.repeat(copies[order]) for values, order in ranked], final_sales @ copies))
    return np.cov(samples, rowvar=False)


def measure(traits: Floats, seed: int) -> tuple[list[str], Floats, Floats]:
    """The moments' names, values and sampling covariance."""
    values = moments(traits)
    return [*NAMES, OPENNESS][: len(values)], values, sampling_covariance(traits, np.random.default_rng([seed, STREAM]))


def firms_behind(traits: Floats) -> Ints:
    """How many firms each moment averages or counts. (moments,)"""
    traits, final_sales = np.split(traits, [len(TRAITS)])
    present = dict(zip(TRAITS, np.count_nonzero(~np.isnan(traits), axis=1), strict=True))
    sellers = np.sort(np.count_nonzero(final_sales, axis=1))[:1]
    windows = np.repeat([int(2 * HALF_WINDOW * present[name]) for name in TRAITS], len(QUARTILES))
    return np.r_[windows[:-1].clip(min=1), present["import_share"], present["export_share"], sellers]


def log_productivity(economy: Economy, elasticities: Elasticities) -> Floats:
    """ln(x_H^(1/(σ−1)) s_L^(1/(ρ−1))), which is ln(φ/μ) when A = w = 1, for firms with wages and household sales."""
    known = (economy.household_sales > 0) & (economy.labor_cost > 0)
    labor_share = (economy.labor_cost / economy.cost)[known]
    return np.log(economy.household_sales[known]) / (elasticities.sigma - 1) + np.log(labor_share) / (
        elasticities.rho - 1
    )


def _from_sorted(traits: list[Floats], final_sales: Floats) -> Floats:
    *levels, sales = map(_quartiles, traits)
    traders = [len(traits[TRAITS.index(name)]) / len(traits[-1]) for name in ("import_share", "export_share")]
    return np.concatenate(
        [*levels, sales[[0, 2]] - sales[1], _log(np.r_[traders, ratio(final_sales[:1], final_sales[1:])])]
    )


def _quartiles(ordered: Floats) -> Floats:
    if not len(ordered):
        return np.full(len(QUARTILES), np.nan)
    windows = (np.array(QUARTILES)[:, None] / 100 + [-HALF_WINDOW, HALF_WINDOW]) * len(ordered)
    return np.array([ordered[int(low) : int(high) + 1].mean() for low, high in windows])


def _log(values: Floats) -> Floats:
    return np.log(values, out=np.full(values.shape, np.nan), where=values > 0)

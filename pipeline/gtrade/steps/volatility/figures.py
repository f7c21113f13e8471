"""Figures of results that other jobs computed, and of Appendix F's model."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gtrade.report.output import Output
from gtrade.settings.volatility import MarkupExample
from gtrade.storage.artefact import Artefact
from gtrade.volatility import figures
from gtrade.volatility.markups import Pricing
from gtrade.volatility.tables import UNITS, cells_of

SECTORS_DRAWN = 40


def over_time(result: Artefact) -> Output:
    table = result.read("yearly").filter(regex="^(year|sigma_.*|n_firms|top_share)$")
    caption = (
        "Each point is the standard deviation of growth over all years, with sales weights frozen at τ. The bands are "
        "95% intervals from (C.7); with fewer than about 50 years they are too narrow."
    )
    return _by_year(table, figures.over_time(table), caption)


def growth(result: Artefact) -> Output:
    table = result.read("margins").join(result.read("yearly").filter(like="growth_"))
    caption = (
        "Left: growth of total sales, of continuing units, and from entry, exit and trimming (A.1). Right: the "
        "weighted mean of continuing units' log growth and its two parts (6). A mean of logs lies below the log of a "
        "sum, so the aggregate on the right is below the intensive margin on the left."
    )
    return _by_year(table, figures.growth(table), caption)


def direct_and_link(result: Artefact) -> Output:
    table = result.read("yearly", ["year", "sigma_firm", "direct", "link", "herfindahl", "n_firms", "top_share"])
    caption = (
        "DIRECT adds up units' own variances with squared weights, so it follows concentration. LINK adds up the "
        "covariances between distinct units, a firm's other destinations included. Where shocks last, it is "
        "hump-shaped in τ even without linkages, since weights favour units that grew before τ."
    )
    return _by_year(table, figures.direct_and_link(table), caption)


def sector_pairs(result: Artefact) -> Output:
    sectors, pairs = result.read("sectors").query("weight > 0"), result.read("pairs")
    drawn = sectors.nlargest(SECTORS_DRAWN, "weight")["sector"]
    table = pairs[pairs["sector"].isin(drawn) & pairs["other"].isin(drawn)]
    caption = "The weighted covariances between firm shocks in two sectors, averaged over τ. Colors are on a log scale."
    caption += f" These are the {SECTORS_DRAWN} largest of {len(sectors)} sectors." * (len(sectors) > SECTORS_DRAWN)
    return Output(
        data={"pairs": table},
        units=UNITS,
        figure=figures.sector_pairs(table),
        caption=caption,
        cells=[cells_of("pairs", table, ["sector", "other"], totals=[["sector"], ["other"]])],
    )


def markups(example: MarkupExample) -> Output:
    productivity = np.geomspace(0.1, 10, 81)
    pricing = Pricing(1 / productivity, **dict(example))
    elasticities = ("markup_elasticity", "price_ratio_elasticity", "sales_elasticity")
    table = pd.DataFrame({"productivity": productivity, "markup": pricing.producer_price / pricing.marginal_cost})
    table = table.assign(**{name: getattr(pricing, name) for name in elasticities})
    return Output(
        data={"responses": table},
        units=dict.fromkeys(elasticities, "elasticity to the cost of the input bundle"),
        figure=figures.markups(table, example.theta),
        caption=(
            f"An illustration with θ = {example.theta:g}, κ = {example.kappa:g}, η = {example.eta:g} and c = 1. "
            "Equation (5) would count these differences in response as firm shocks, which is the reason for (12)."
        ),
    )


def _by_year(table: pd.DataFrame, figure: Figure, caption: str) -> Output:
    cells = [cells_of("yearly", table, ["year"])]
    return Output(data={"yearly": table}, units=UNITS, figure=figure, caption=caption, cells=cells)

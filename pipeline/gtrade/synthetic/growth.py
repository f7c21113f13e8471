"""Growth of TFP and GDP for the countries of any world table, laid out like the public files."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Floats
from gtrade.world.countries import REST_OF_WORLD
from gtrade.world.growth import GDP_GROWTH, WDI_CODE, WDI_SERIES

YEARS = np.arange(1970, 2020)
PERSISTENCE = 0.3
TFP_TREND, WORLD_CYCLE, OWN_CYCLE = 0.007, 0.008, 0.014
"""Mean growth of TFP, and the standard deviations of its common and national parts."""
INPUT_TREND, INPUT_CYCLE, GDP_PER_TFP = 0.02, 0.008, 1.2


def synthetic_growth(countries: Sequence[str], seed: int = 0) -> dict[str, pd.DataFrame]:
    """`tfp` like the Penn World Table and `gdp` like the WDI. Like them, they have no rest of the world."""
    rng = np.random.default_rng([seed, 5])
    countries = [country for country in countries if country != REST_OF_WORLD] if len(countries) > 2 else countries

    def cycle(deviation: float, width: int) -> Floats:
        path = rng.normal(0, deviation, (len(YEARS), width))
        for year in range(1, len(YEARS)):
            path[year] = PERSISTENCE * path[year - 1] + np.sqrt(1 - PERSISTENCE**2) * path[year]
        return path

    tfp = TFP_TREND + cycle(WORLD_CYCLE, 1) + cycle(OWN_CYCLE, len(countries))
    gdp = GDP_PER_TFP * tfp + INPUT_TREND + cycle(INPUT_CYCLE, len(countries))
    levels = pd.MultiIndex.from_product([countries, YEARS], names=["countrycode", "year"]).to_frame(index=False)
    labels = pd.DataFrame({WDI_CODE: countries, WDI_SERIES[0]: GDP_GROWTH})
    return {
        "tfp": levels.assign(rtfpna=np.cumprod(1 + tfp, axis=0).T.ravel()),
        "gdp": labels.join(pd.DataFrame(100 * gdp.T, columns=YEARS.astype(str))),
    }

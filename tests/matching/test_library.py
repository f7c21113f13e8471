"""The model as a notebook sees it."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from gtrade import matching
from gtrade.checks import GtradeWarning
from gtrade.errors import InputError

CODES = ["DEU", "FRA", "LUX"]
SHARES = pd.DataFrame([[0.9, 0.09, 0.01], [0.15, 0.84, 0.01], [0.3, 0.3, 0.4]], CODES, CODES)


@pytest.fixture(scope="module")
def baseline():
    return matching.calibrate(SHARES, value_added_share=pd.Series({"LUX": 0.5, "FRA": 0.3, "DEU": 0.25}))


@pytest.fixture(scope="module")
def cut(baseline):
    return matching.counterfactual(baseline, "iceberg", "-5%", origins="France")


def test_value_added_goes_by_label(baseline):
    assert baseline.by_country()["labor_share"].to_dict() == approx({"DEU": 25, "FRA": 30, "LUX": 50})


def test_a_shock_takes_a_percentage_and_a_name(baseline, cut):
    assert cut.after.economy.iceberg / baseline.economy.iceberg == approx(
        np.array([[1, 0.95, 1], [1, 1, 1], [1, 0.95, 1]])
    )


def test_world_averages_are_weighted_by_income_before_the_shock(baseline, cut):
    world, weights = cut.world.set_index("outcome"), baseline.income
    assert world.loc["labor_share", "before"] == approx(np.average([25, 30, 50], weights=weights))
    assert world.loc["import_share", "before"] == approx(np.average([10, 16, 60], weights=weights))
    wages = 100 * (cut.after.real_wage[:, 1] / baseline.real_wage[:, 1] - 1)
    assert world.loc["real_wage_1", "change"] == approx(np.average(wages, weights=weights))


def test_results_are_short_and_can_be_plotted(baseline, cut):
    for result in (baseline, cut):
        assert len(repr(result).splitlines()) < 16 and "<table" in result._repr_html_() and result.plot().axes
    assert " 2,500,000 " in repr(cut) and len(repr(baseline.economy)) < 300


def test_a_cut_that_meets_the_floor_is_warned_of(baseline):
    with pytest.warns(GtradeWarning, match="iceberg-floor"):
        assert matching.counterfactual(baseline, size=-0.5).after.economy.iceberg[2, 1] == 1


def test_rows_far_short_of_one_are_warned_of():
    with pytest.warns(GtradeWarning, match="trade-shares-incomplete.*LUX"):
        matching.calibrate(SHARES.mul([1, 1, 0.4], axis=0))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"shock": "tariff"}, "no shock 'tariff'"), ({"size": 10}, "write 10%"), ({"size": "ten"}, "finite number")],
)
def test_bad_shocks(baseline, options, message):
    with pytest.raises(InputError, match=message):
        matching.counterfactual(baseline, **options)

"""The decomposition in Python: how it shows itself, bad arguments, and doubtful panels."""

import numpy as np
import pytest
from pytest import approx

from gtrade import InputError, read_panel, volatility
from gtrade.checks import collecting
from gtrade.shipped import shipped
from gtrade.synthetic.panel import synthetic_panel
from gtrade.volatility import decompose

PANEL = synthetic_panel(1500, years=range(2000, 2010))


def codes(panel, **options):
    with collecting() as notices:
        decompose(panel, **options)
    return {notice.code for notice in notices}


def test_a_frame_gives_a_result_that_shows_itself():
    result = decompose(PANEL)
    assert repr(result).count("\n") < 10
    assert f"{100 * result.sigma_firm:.2f}" in result._repr_html_()
    assert len(repr(result.growth) + repr(result.shocks)) < 500
    assert len(result.plot().axes) == 3
    assert result.charts()[0].data.loc["Firm-specific"].tolist() == approx(
        [100 * result.sigma_firm, 100 * result.moving("firm").value]
    )
    sums = result.by_sector().drop(columns="sector").sum()
    assert (sums["weight"], sums.drop("weight").sum()) == approx((1, (result.by_year()["sigma_firm"] ** 2).mean()))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: decompose(PANEL, subsets="exports"), "Did you mean 'subset'"),
        (lambda: decompose(PANEL, trim=0.5), "trim is 0.5"),
        (lambda: decompose("panel.csv"), "read_panel"),
        (lambda: decompose(PANEL).fixed("firms"), "Did you mean 'firm'"),
        (lambda: volatility.standard_deviation([1, np.nan, 2]), "finite numbers"),
        (lambda: volatility.standard_deviation([1, 3, 2], lags=-1), "number of lags"),
        (lambda: volatility.shock_covariance([[0, 1]]), "square matrix"),
        (lambda: volatility.shock_covariance(np.eye(2), [1, 2, 3]), "one for each"),
        (lambda: synthetic_panel(0), "whole number"),
    ],
)
def test_bad_arguments_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_sound_panels_are_quiet():
    assert codes(PANEL) == codes(read_panel(shipped("data_synthetic/examples/volatility/panel.csv"))) == set()


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda p: p[p["year"] < 2004], "few-periods"),
        (lambda p: p[p["year"] != 2004], "years-without-growth"),
        (lambda p: p[(p["year"] != 2004) | (p["firm_id"] % 2 == 0)], "coverage-break"),
        (
            lambda p: p.assign(firm_id=p["firm_id"] * 10 + p["year"] % 10 * (p["firm_id"] % 5 > 0)),
            "few-continuing-sales",
        ),
        (lambda p: p.assign(sector=p["firm_id"].astype(str)), "lone-units"),
    ],
)
def test_a_doubtful_panel_warns(spoil, code):
    assert code in codes(spoil(PANEL))

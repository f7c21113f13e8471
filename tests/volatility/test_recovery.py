"""What is planted in the synthetic panel comes back."""

from dataclasses import replace

import numpy as np
import pytest

from gtrade.firms.panel.read import read_panel
from gtrade.synthetic.panel import Planted, panel_moments, synthetic_panel
from gtrade.volatility import decompose
from gtrade.volatility.linkages import link_against_intensity, pairs_with_intensity
from tests.volatility.reference import from_paths

BALANCED = Planted(trend=0, pass_through=0, exit_rate=0, market_exit_rate=0, error_rate=0)
LONG = range(1000, 1401)
# A variance from 400 normal draws has a relative standard error of 7%.
THREE_ERRORS = 0.21


def test_planted_variances_are_recovered():
    planted = replace(BALANCED, firm=0)
    result = decompose(read_panel(synthetic_panel(1000, years=LONG, planted=planted)), trim=None)
    first, growth, shocks = result.by_year().iloc[0], result.growth, result.shocks
    cell, units, weight = shocks.cell_weight[:, 0], shocks.units[:, 0], growth.weight[growth.time == 0]

    def concentration(group):
        return (np.bincount(group, cell) ** 2).sum()

    # Each cell's mean takes in 1/n of its units' variance.
    absorbed = planted.unit**2 * (cell**2 / units).sum()
    common = planted.country**2 * concentration(shocks.cell_destination) + planted.cell**2 * (cell**2).sum()
    common += planted.sector**2 * concentration(shocks.cell_sector)
    firm = planted.unit**2 * (weight**2).sum() - absorbed
    assert first["sigma_sector"] ** 2 == pytest.approx(common + absorbed, rel=THREE_ERRORS)
    assert first["sigma_firm"] ** 2 == pytest.approx(firm, rel=THREE_ERRORS)
    assert first["sigma_aggregate"] ** 2 == pytest.approx(common + absorbed + firm, rel=THREE_ERRORS)
    assert first["link"] < 0


def test_unit_variance_is_recovered_despite_entry_exit_and_errors():
    planted = Planted(pass_through=0)
    panel = read_panel(synthetic_panel(5000, planted=planted))

    def variance(trim):
        shocks = decompose(panel, subset="domestic", trim=trim).shocks
        return (shocks.idiosyncratic**2).sum() / (shocks.units.sum() - np.count_nonzero(shocks.units))

    assert variance(2) == pytest.approx(planted.firm**2 + planted.unit**2, rel=0.02)
    assert variance(None) > 3 * variance(2)


def test_planted_linkages_are_recovered():
    """Each sector is one giant, whose shock follows (E.1), and 50 dwarfs without any."""
    rng, sectors, dwarfs = np.random.default_rng(0), 8, 50
    shares = rng.uniform(0, 0.4, (sectors, sectors)) * (rng.random((sectors, sectors)) < 0.4) * (1 - np.eye(sectors))
    growth = (np.eye(sectors) + shares) @ rng.normal(0, 0.01, (sectors, len(LONG)))
    paths = {f"s{j}": [1e6 * np.exp(giant.cumsum()), *np.ones((dwarfs, len(LONG)))] for j, giant in enumerate(growth)}
    result = decompose(read_panel(from_paths(paths)))
    pairs = pairs_with_intensity(result.link_by_pair(0), np.full(sectors, 1 / sectors), np.arange(sectors), shares)
    fit = link_against_intensity(pairs).set_index("order").loc["second_order"]
    assert fit["slope"] == pytest.approx(0.01**2, rel=THREE_ERRORS)
    assert fit["correlation"] > 0.9


def test_passing_shocks_on_raises_link():
    def link(pass_through):
        panel = synthetic_panel(5000, years=LONG[:100], planted=replace(BALANCED, pass_through=pass_through))
        return decompose(read_panel(panel), subset="domestic", trim=None).by_year()["link"][0]

    assert link(0) < link(1) < link(2)


def test_later_weights_raise_link_without_any_linkage():
    """Weights of τ tilt each earlier shock by its variance v, so the firm component is a step of that height."""
    shocks = np.random.default_rng(0).normal(0, 0.15, (10_000, 17))
    yearly = decompose(read_panel(from_paths({"a": np.exp(shocks.cumsum(axis=1))})), trim=None).by_year()
    step = 0.15**2 * (np.arange(16) < 8)
    assert yearly["link"][8] == pytest.approx(step.var(ddof=1), rel=0.1)
    assert abs(yearly["link"][0]) < yearly["link"][8] / 50


def test_the_generator_meets_its_targets_and_repeats_itself():
    panel = synthetic_panel(20_000, years=range(2000, 2002))
    moments = panel_moments(panel, 20_000)
    assert moments["achieved"].tolist() == pytest.approx(moments["target"].tolist(), rel=0.1)
    assert panel.equals(synthetic_panel(20_000, years=range(2000, 2002)))
    assert not panel.duplicated(["firm_id", "destination", "year"]).any()

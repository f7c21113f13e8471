import numpy as np
import pytest
from scipy.stats import ks_2samp, kstest

from gtrade.advantage import Economy, solve
from gtrade.advantage.draws import LOGNORMAL_FIRMS, LogNormalFirms, ParetoFirms
from gtrade.advantage.dynamics import Panel, Population, calibrate_nu
from gtrade.advantage.model import FOREIGN, HOME, lognormal_spending
from gtrade.errors import ConvergenceError
from gtrade.papers.advantage.exhibits.dynamics import dynamic_gains, persistence
from gtrade.papers.advantage.exhibits.shutdown import shut_down
from tests.advantage.reference import small_model


@pytest.fixture(scope="module")
def base():
    return solve(Economy.drawn(small_model()))


@pytest.fixture(scope="module")
def panel(base):
    return Panel(base, np.random.default_rng(0))


@pytest.mark.parametrize("spread", [0.3, 1.2, 4])
def test_productivity_stays_pareto(panel, spread):
    aged = panel.firms.aged(spread, panel.firms.shocks(np.random.default_rng(1)))
    assert kstest(aged.height, "expon").pvalue > 0.01


@pytest.mark.parametrize(("steps", "height"), [(200, 1.0), (10, 5.0)])
def test_one_leap_is_the_papers_walk_in_short_steps_or_away_from_the_barrier(steps, height):
    rng, spread = np.random.default_rng(2), 3.751 * 0.0885 * np.sqrt(10 / steps)
    firms = Population(np.array([[100_000]]), np.zeros(1), np.full(100_000, height))
    walked = firms.height
    for _ in range(steps):
        walked = np.abs(walked - spread**2 / 2 + spread * rng.standard_normal(len(walked)))  # (32)
    leapt = firms.aged(spread * np.sqrt(steps), firms.shocks(rng)).height
    assert ks_2samp(leapt, walked).pvalue > 0.01


def test_a_population_holds_the_static_economys_firms(base, panel):
    shares = panel.firms.home_shares(base.economy.model, base.markets, HOME)
    assert shares[shares > 0] == pytest.approx(base.markets.firm_shares(HOME, HOME))
    wage_bill = (base.markets.variable_cost[:, HOME] * base.markets.spending).sum()
    assert base.wage * panel.firms.employment(base).sum() == pytest.approx(wage_bill)


def test_without_shocks_nothing_moves(panel):
    assert (panel.short_run(0), panel.long_run(0), panel.turnover(0)) == pytest.approx((0, 1, 1), abs=1e-9)


def test_calibration_recovers_nu(panel):
    moments = persistence(panel, 0.12)
    assert calibrate_nu(panel, moments["short_run"], moments["long_run"]) == pytest.approx((0.12, 0.12), rel=0.01)
    assert 0.05 < moments["reallocation"] < 0.5
    with pytest.raises(ConvergenceError, match="short_run"):
        calibrate_nu(panel, 0.9, 0.78)


def test_the_top_sectors_exports_are_those_of_1_and_3_in_135():
    base = solve(Economy.drawn(small_model(spending=lognormal_spending(135), fixed_cost=1e-4)))
    exports, moments = np.sort(base.markets.sales[FOREIGN, HOME]), persistence(Panel(base, np.random.default_rng(0)), 0)
    assert [moments["top1_exports"], moments["top3_exports"]] == pytest.approx(
        exports[::-1].cumsum()[[0, 2]] / exports.sum()
    )


def test_sectors_share_almost_no_reallocation_when_there_is_almost_no_trade():
    closed = Panel(solve(Economy.drawn(small_model("constant", tau=4.0, wage=0.9))), np.random.default_rng(0))
    assert closed.reallocation(0.1) < 0.05


def test_the_best_sectors_to_open_lose_their_lead():
    bases = (solve(Economy.drawn(small_model(copies=3), draw=draw)) for draw in range(6))
    paths = [dynamic_gains(base, 0.1, [0, 200], np.random.default_rng(3)).set_index(["year", "rule"]) for base in bases]
    assert all(path.loc[0, "gain"]["gain"] == path.loc[0, "gain"].max() for path in paths)
    mean = sum(paths)["gain"]
    assert mean[200, "gain"] < 0.9 * mean[0, "gain"]


def test_lognormal_productivity_has_the_paretos_mean_and_variance():
    sizes = np.array([[LOGNORMAL_FIRMS - 2000]])
    pareto, lognormal = (firms(0).log_ranks(sizes)[0] for firms in (ParetoFirms, LogNormalFirms))
    assert np.all(np.diff(lognormal) >= 0)
    assert (lognormal.mean(), lognormal.std()) == pytest.approx((pareto.mean(), pareto.std()), abs=0.08)


def test_thin_tails_shut_granularity_down_and_more_firms_do_not():
    ways = shut_down(small_model(fixed_cost=2e-4), draws=8, seed=0).set_index("way")
    assert (ways["theta"] / (ways["sigma"] - 1)).tolist() == pytest.approx(0.955 * np.array([1, 2, 2, 1, 1]), rel=1e-3)
    share = ways["granular_share"] / ways.loc["Baseline", "granular_share"]
    assert share[["Higher θ", "Lower σ", "Log-normal productivity"]].max() < 0.3 < share["Ten times the firms"]
    assert ways["median_firms"]["Ten times the firms"] / ways["median_firms"]["Baseline"] == pytest.approx(10, rel=0.2)


def test_among_identical_sectors_all_variance_is_granular():
    ways = shut_down(small_model(fixed_cost=1e-3, sigma_t=0, mu_t=0.5, tau=1.1, spending=np.ones(30)), draws=6, seed=0)
    assert ways["granular_share"].to_numpy() == pytest.approx(1, abs=0.1)

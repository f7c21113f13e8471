import numpy as np
import pytest

from gtrade.advantage import Economy, Model, liberalise, solve, solve_again, solve_continuous
from gtrade.advantage.liberalisation import trade_elasticity
from gtrade.advantage.model import FOREIGN, HOME, LABOR
from gtrade.errors import ConvergenceError, InputError
from gtrade.papers.advantage.exhibits.continuous import continuous_gain, symmetric_export_shares
from tests.advantage.reference import small_model


def assert_clears(found):
    """(26) in both countries and (28), with (27) as the spare equation."""
    markets, spending = found.markets, found.economy.sectors.spending
    income, imported = found.income, found.import_shares
    wages = np.array([found.wage * LABOR, found.foreign_labor])
    entry = markets.entry_cost * markets.entrants.sum(axis=(1, 2))
    variable = income * (markets.variable_cost.sum(axis=1) @ spending)
    assert entry + (1 - imported) * variable + (imported * variable)[::-1] == pytest.approx(wages, rel=1e-4)
    assert imported[0] * (income - entry)[0] == pytest.approx(imported[1] * (income - entry)[1], rel=2e-4)
    profit = income - variable - entry
    assert wages + (1 - imported) * profit + (imported * profit)[::-1] == pytest.approx(income, rel=2e-4)


@pytest.mark.parametrize("changes", [{"markups": "constant"}, {}, {"markups": "cournot"}, {"sigma": 1.5, "theta": 1.5}])
def test_labor_markets_clear_and_trade_balances(changes):
    base = solve(Economy.drawn(small_model(**changes)))
    assert base.wage == 1.13
    freer, autarky = (solve_again(base.economy, base, tau) for tau in (1.1, np.inf))
    for found in (base, freer, autarky):
        assert_clears(found)
        assert found.markets.shares.sum(axis=1) == pytest.approx(1, abs=1e-8)
    assert autarky.import_shares.tolist() == [0, 0]
    assert autarky.log_welfare < base.log_welfare < freer.log_welfare
    assert solve_again(base.economy, freer, base.economy.model.tau).wage == pytest.approx(1.13, rel=1e-4)


def test_the_granular_model_approaches_the_continuous_one():
    gaps = []
    for fixed_cost in (2e-2, 1e-3, 5e-5):
        economy = Economy.drawn(small_model(theta=10, tau=1.1, wage=1, fixed_cost=fixed_cost, spending=np.ones(20)))
        granular, limit = solve(economy), solve_continuous(economy.model, economy.sectors)
        gaps.append(np.abs(granular.markets.shares - limit.shares).mean())
    assert gaps[2] < gaps[1] / 2 < gaps[0] / 4 and gaps[2] < 0.01
    assert granular.income == pytest.approx(limit.income, rel=0.02)
    assert granular.foreign_labor == pytest.approx(limit.foreign_labor, rel=0.02)
    assert granular.markets.entrants.sum(axis=2) == pytest.approx(limit.entrants.sum(axis=2), rel=0.03)
    assert granular.markets.log_price == pytest.approx(limit.log_price, abs=0.01)
    gains = liberalise(granular)[1]
    freer = solve_continuous(economy.model.but(tau=1.0), economy.sectors, limit.foreign_labor)
    assert gains["actual_small"] == pytest.approx(100 * (freer.log_welfare - limit.log_welfare), rel=0.02)
    assert gains["multi_sector_full"] == pytest.approx(gains["actual_full"], rel=0.02)


def test_the_continuous_model_satisfies_the_papers_closed_forms():
    model = small_model("constant", theta=6.0)
    sectors, (sigma, theta, kappa) = Economy.drawn(model).sectors, (model.sigma, model.theta, model.kappa)
    found, technology = solve_continuous(model, sectors), np.exp(sectors.log_advantage(model))
    imported, exported = found.shares[HOME, FOREIGN], found.shares[FOREIGN, HOME]
    sales, sales_abroad = np.outer(found.income, sectors.spending)
    least = sigma * 1.13 * model.entry_labor / sales
    assert imported == pytest.approx(1 / (1 + (model.tau / 1.13) ** theta * technology))  # (9)
    pool = kappa / (kappa - 1) * technology / (1 - imported)
    price = sigma / (sigma - 1) * 1.13 * pool ** (-1 / theta) * least ** ((kappa - 1) / theta)  # (8)
    assert np.exp(found.log_price[HOME]) == pytest.approx(price)
    assert found.cutoff[HOME, HOME] == pytest.approx((pool * least) ** (1 / theta))  # (A3)
    assert found.entrants[HOME, HOME] == pytest.approx(technology * found.cutoff[HOME, HOME] ** -theta)
    at_home = ((sigma * kappa - 1) * (1 - imported) + (kappa - 1) * imported) / (sigma * kappa)
    assert 1.13 * found.labor == pytest.approx(sales * at_home + sales_abroad * exported * (sigma - 1) / sigma)  # (11)
    assert found.labor.sum() == pytest.approx(LABOR)
    assert solve_continuous(model, sectors, found.foreign_labor).wage == pytest.approx(1.13)


def test_in_the_continuous_model_the_elasticity_is_theta_and_acr_is_exact():
    model = small_model("constant", theta=6.0)
    sectors = Economy.drawn(model).sectors
    base = solve_continuous(model, sectors)
    freer, closed = (solve_continuous(model.but(tau=t), sectors, base.foreign_labor) for t in (model.tau / 1.1, 60))
    assert trade_elasticity(base.shares, freer.shares, 0.1) == pytest.approx(6)
    gain = continuous_gain(model, base.shares[HOME, FOREIGN], base.income[FOREIGN] / base.income[HOME])
    assert sectors.spending @ gain == pytest.approx(base.log_welfare - closed.log_welfare)


def test_export_shares_become_the_ricardian_step():
    advantage = np.array([0.5, 1.4, 1.6, 3])
    assert symmetric_export_shares(advantage, 500, 1.5) == pytest.approx(
        symmetric_export_shares(advantage, np.inf, 1.5)
    )


def test_copies_change_the_number_of_sectors_and_not_their_firms():
    one, three = (solve(Economy.drawn(small_model(theta=8, copies=copies))).markets.entrants for copies in (1, 3))
    assert three.shape[2] == 120
    assert three[HOME].sum(axis=0).mean() == pytest.approx(one[HOME].sum(axis=0).mean(), rel=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sigma": 1}, "sigma is 1"),
        ({"tau": 0.9, "theta": -1}, "(?s)theta is -1.*tau is 0.9"),
        ({"fixed_cost": np.nan}, "fixed_cost is nan"),
        ({"markups": "bertand"}, "Did you mean 'bertrand'"),
        ({"spending": np.array([1.0, 0.0])}, "positive"),
        ({"theta": 0.3}, "κ"),
        ({"fixed_cost": 1e-13}, "max_firms"),
        ({"fixed_cost": 5, "tau": 1}, "income on entry"),
        ({"tau": 1e4}, "exports nothing"),
        ({"mu_t": -2000}, "exports nothing"),
    ],
)
def test_parameters_outside_the_domain_are_explained(changes, message):
    with pytest.raises(InputError, match=message):
        solve(Economy.drawn(small_model(**changes)))


def test_model_b_has_no_continuous_counterpart():
    economy = Economy.drawn(Model.printed("bertrand"))
    with pytest.raises(InputError, match=r"0\.955"):
        solve_continuous(economy.model, economy.sectors)


def test_an_equilibrium_that_is_cut_short_is_an_error(monkeypatch):
    monkeypatch.setattr("gtrade.advantage.equilibrium.MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match="General equilibrium"):
        solve(Economy.drawn(small_model()))

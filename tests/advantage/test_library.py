"""The model as a notebook sees it."""

import numpy as np
import pytest
from pytest import approx

from gtrade import advantage
from gtrade.checks import GtradeWarning
from gtrade.errors import InputError
from tests.advantage.reference import small_model


@pytest.fixture(scope="module")
def base():
    return advantage.solve(advantage.Economy.drawn(small_model("constant")))


def test_results_are_short_and_can_be_plotted(base):
    continuous = advantage.solve_continuous(base.economy.model, base.economy.sectors)
    simulated = advantage.simulate(base.economy.model, draws=2)
    for result in (base, continuous, simulated):
        assert len(repr(result).splitlines()) < 12 and "<table" in result._repr_html_() and result.plot().axes
    assert max(len(repr(part)) for part in (base.economy, base.markets, base.economy.sectors)) < 300
    assert continuous.overview().frame["Value"].iloc[-1] == approx(1 / (5.298 * 4.339 / 4.298))  # (13)
    assert simulated.charts()[0].data.sum() == approx(100)
    sectors = base.by_sector()
    assert sectors["spending"] @ sectors["import_share"] == approx(base.import_shares[0])


def test_other_parameters_on_the_same_firms_are_a_fresh_economy(base):
    for changes in ({"tau": 1.2, "fixed_cost": 5e-6}, {"theta": 5.0}):
        model = base.economy.model.but(**changes)
        reused, fresh = (
            advantage.solve(e).markets for e in (base.economy.under(model), advantage.Economy.drawn(model))
        )
        assert (reused.entrants == fresh.entrants).all() and reused.shares == approx(fresh.shares)


def test_a_cut_may_be_a_percentage(base):
    assert advantage.liberalise(base, "10%")[1] == approx(advantage.liberalise(base, 0.1)[1])


def test_an_economy_of_few_traders_is_doubted():
    with pytest.warns(GtradeWarning, match="few-traders"):
        advantage.simulate(small_model(fixed_cost=0.01), draws=6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda base: advantage.Model.printed(thetaa=4), "Did you mean 'theta'"),
        (lambda base: base.economy.model.but(kappa=1), "no 'kappa'"),
        (lambda base: advantage.simulate(base.economy.model, draws=0), "one draw or more"),
        (lambda base: advantage.solve_again(base.economy, base, tau=0.1), "not its change"),
        (lambda base: advantage.liberalise(base, 10), "write 10%"),
        (lambda base: advantage.measure_firms([1, 2], [3, 4], [0, 1], [5, 6]), "position in imports"),
        (lambda base: advantage.moment_problem(base.economy.model, {"top_share": 0.2}, np.eye(2)), "covariance"),
    ],
)
def test_bad_arguments(base, call, message):
    with pytest.raises(InputError, match=message):
        call(base)

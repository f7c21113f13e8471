"""Exposure and counterfactuals with fixed links: known answers, identities and the paper's own loop."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from gtrade.errors import ConvergenceError, InputError
from gtrade.network import (
    AUTARKY,
    Economy,
    Elasticities,
    Shock,
    calibrate,
    counterfactual,
    example_economy,
    exposure,
    first_order,
)
from gtrade.network.leontief import downstream, upstream
from gtrade.network.trade_shares import import_shares_with_capital, total_shares_without
from tests.network.reference import cyclic_economy, printed_loop, random_economy

MODELS = ["baseline", "simple", "sectoral"]
DEARER = Shock(import_price=1.1)


def headline(result):
    return result.wage, result.real_wage, result.real_income


def random_shock(seed, firms, size=0.1):
    return Shock(*(1 + size * np.random.default_rng(seed).uniform(-1, 1, (2, firms))))


@pytest.mark.parametrize(
    ("number", "imports", "exports", "icd"),
    [(1, [2 / 3, 2 / 9, 8 / 27], [5 / 32, 1 / 8, 1 / 2], 10 / 27), (2, [2 / 3, 0, 0], [0, 2 / 7, 4 / 7], 8 / 21)],
)
def test_exposure_in_table_8(number, imports, exports, icd):
    found = exposure(calibrate(example_economy(number)))
    assert found.total_import_share == approx(imports)
    assert found.total_export_share == approx(exports)
    assert found.icd == approx(icd)


def test_other_flows_give_table_9_as_printed():
    flows = [[0, 50, 0], [0, 0, 50], [0, 0, 0]]
    model = calibrate(Economy.from_arrays(flows, [50, 100, 100], [100, 0, 0], [0, 0, 100], [100, 100, 150]))
    assert model.total_import_share == approx([2 / 3, 2 / 9, 2 / 27])
    assert exposure(model).icd == approx(6 / 21)
    assert counterfactual(model, AUTARKY).real_wage == approx(0.785805, abs=1e-6)


def test_exposure_with_loops():
    found = exposure(calibrate(cyclic_economy()))
    assert found.total_import_share == approx([0.777340, 0.638772, 0.736318, 0.397366], abs=1e-6)
    assert found.total_export_share == approx([0.602099, 0.595763, 0.577558, 0.089088], abs=1e-6)
    assert found.ice == approx(0.724238, abs=1e-6)


@pytest.mark.parametrize(
    ("economy", "model", "dearer", "autarky"),
    [
        (example_economy(1), "baseline", (1.008026, 0.969291, 0.952569), (0.678091, 0.554494)),
        (example_economy(2), "baseline", (1.024488, 0.974376, 0.964836), (0.766159, 0.700253)),
        (example_economy(1), "simple", (1.017302, 0.973166, 0.957106), (0.765218, 0.663406)),
        (example_economy(2), "simple", (1.017302, 0.973166, 0.957106), (0.765218, 0.663406)),
        (cyclic_economy(), "baseline", (0.966897, 0.931206, 0.875512), (0.486308, 0.330903)),
        (cyclic_economy(), "simple", (0.978204, 0.936032, 0.882823), (0.541580, 0.383254)),
        (cyclic_economy(), "sectoral", (0.970894, 0.933244, 0.880528), (0.493849, 0.360536)),
    ],
)
def test_known_counterfactuals(economy, model, dearer, autarky):
    assert headline(counterfactual(calibrate(economy, model), DEARER)) == approx(dearer, abs=1e-6)
    assert headline(counterfactual(calibrate(economy, model), AUTARKY)) == approx((1, *autarky), abs=1e-6)


@pytest.mark.parametrize(
    ("model", "elasticities", "icd"),
    [
        ("baseline", (-0.367549, -0.782588, -1.460598), 0.572256),
        ("simple", (-0.248967, -0.729769, -1.377064), 0.584298),
        ("sectoral", (-0.324669, -0.759148, -1.403461), 0.573085),
    ],
)
def test_known_elasticities(model, elasticities, icd):
    calibrated = calibrate(cyclic_economy(), model)
    assert 10 * np.array(headline(first_order(calibrated, DEARER))) == approx(elasticities, abs=1e-6)
    assert exposure(calibrated).icd == approx(icd, abs=1e-6)


def test_known_firm_specific_shock():
    shock = Shock(np.array([1.2, 1, 0.9, 1]), np.array([1, 1.1, 1, 1]))
    found = counterfactual(calibrate(cyclic_economy()), shock)
    assert headline(found) == approx((1.017273, 0.984996, 0.975081), abs=1e-6)


@pytest.mark.parametrize(("seed", "rho", "sigma"), [(0, 2, 4), (1, 1.5, 2), (2, 0.5, 3), (3, 5, 3)])
def test_agrees_with_the_printed_loop(seed, rho, sigma):
    economy = random_economy(seed)
    shock = random_shock(seed, len(economy), 0.3)
    found = counterfactual(calibrate(economy), shock, Elasticities(rho, sigma))
    expected = printed_loop(economy, shock.import_price, shock.export_demand, rho, sigma)
    for ours, theirs in zip(
        (found.wage, found.price_index, found.spending, found.cost, found.sales), expected, strict=True
    ):
        assert ours == approx(theirs, rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
class TestIdentities:
    def test_no_shock_changes_nothing(self, model):
        found = counterfactual(calibrate(random_economy(4), model), Shock())
        assert np.r_[headline(found), found.cost, found.sales] == approx(1, abs=1e-10)

    def test_first_order_is_the_derivative(self, model):
        calibrated, elasticities = calibrate(random_economy(5), model), Elasticities(1.5, 3)
        up, down = (counterfactual(calibrated, random_shock(5, 25, size), elasticities) for size in (1e-4, -1e-4))
        linear = first_order(calibrated, random_shock(5, 25, 1), elasticities)
        for name in ("wage", "real_wage", "real_income", "cost", "sales"):
            assert getattr(linear, name) == approx((getattr(up, name) - getattr(down, name)) / 2e-4, abs=1e-6)

    def test_terms_of_real_income_add_up(self, model):
        economy = random_economy(6)
        found = first_order(calibrate(economy, model), DEARER)
        wages = economy.wage_bill / economy.spending * found.wage
        assert wages + found.domestic_profits + found.export_profits - found.price_index == approx(found.real_income)

    def test_equal_firm_shocks_are_a_uniform_shock(self, model):
        calibrated = calibrate(random_economy(7), model)
        each = counterfactual(calibrated, Shock(np.full(25, 1.1), np.ones(25)))
        assert each.sales == approx(counterfactual(calibrated, DEARER).sales, rel=1e-9)

    def test_cobb_douglas_is_the_limit(self, model):
        calibrated, shock = calibrate(random_economy(8), model), random_shock(8, 25)
        below, at, above = (counterfactual(calibrated, shock, Elasticities(rho)).cost for rho in (0.999, 1, 1.001))
        assert at == approx((below + above) / 2, rel=1e-7)

    @pytest.mark.parametrize("price", [0.2, 5, 1e4])
    def test_large_shocks_clear(self, model, price):
        assert counterfactual(calibrate(example_economy(1), model), Shock(price)).residual < 1e-9

    def test_prohibitive_prices_approach_autarky(self, model):
        calibrated = calibrate(example_economy(1), model)
        far, closed = counterfactual(calibrated, Shock(1e8)), counterfactual(calibrated, AUTARKY)
        assert (far.real_wage, far.real_income) == approx((closed.real_wage, closed.real_income), rel=1e-4)

    def test_an_economy_without_trade_is_unmoved(self, model):
        closed = calibrate(replace(cyclic_economy(), imports=np.zeros(4), exports=np.zeros(4)), model)
        assert headline(counterfactual(closed, DEARER)) == approx((1, 1, 1))
        assert headline(first_order(closed, DEARER)) == approx((0, 0, 0))

    def test_a_pure_importer_vanishes_in_autarky(self, model):
        economy = replace(example_economy(1), labor_cost=np.array([0.0, 100, 50]))
        found = counterfactual(calibrate(economy, model), AUTARKY)
        assert (found.cost[0], found.sales[0]) == (np.inf, 0)
        assert 0 < found.real_wage < 1


def test_one_sector_makes_the_roundabouts_equal():
    economy = random_economy(9, sectors=1)
    simple, sectoral = (counterfactual(calibrate(economy, name), DEARER) for name in ("simple", "sectoral"))
    assert simple.sales == approx(sectoral.sales)


def test_sectors_that_buy_or_sell_nothing_at_home():
    economy = Economy.from_arrays(
        [[0, 9, 9], [0, 0, 9], [0, 0, 0]], [5, 5, 5], [20, 0, 0], [0, 0, 20], [9, 9, 0], [1, 2, 3]
    )
    sectoral = calibrate(economy, "sectoral")
    # With one firm in each sector, the bundles are the observed purchases.
    assert sectoral.total_import_share == approx(calibrate(economy).total_import_share)
    assert counterfactual(sectoral, DEARER).residual < 1e-10


def test_variants_of_exposure_match_dense_algebra():
    e = random_economy(10)
    x, ignored, capital = e.flows.toarray(), e.sector == 0, e.labor_cost / 2
    with_capital = np.linalg.solve(np.diag(e.cost + capital) - x.T, e.imports)
    assert import_shares_with_capital(e, capital)[1] == approx(with_capital)
    imports, exports = total_shares_without(e, ignored)
    assert imports == approx(np.linalg.solve(np.diag(e.cost) - x.T, e.imports * ~ignored))
    assert exports == approx(np.linalg.solve(np.diag(e.sales) - x, e.exports * ~ignored))


def test_an_almost_closed_loop_is_solved():
    flows, own, total = sparse.csc_array([[0, 1e5], [1e5, 0]]), np.array([1.0, 0]), np.full(2, 1e5 + 1)
    expected = np.linalg.solve(np.diag(total) - flows.toarray(), own)
    assert upstream(flows, [(own, total)])[0] == approx(expected, rel=1e-6)
    assert downstream(flows, own, total) == approx(expected, rel=1e-6)


def test_a_closed_loop_is_an_error():
    with pytest.raises(ConvergenceError, match="with each other"):
        downstream(sparse.csc_array([[0, 1.0], [1.0, 0]]), np.ones(2), np.ones(2))


def test_dropping_links_keeps_turnover():
    economy = cyclic_economy()
    fewer = economy.without_links(economy.flows.data < 12)
    assert fewer.sales == approx(economy.sales)
    assert fewer.flows.sum() == 130


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda model: counterfactual(model, AUTARKY, Elasticities(rho=1)), "rho > 1"),
        (lambda model: first_order(model, AUTARKY), "first-order"),
        (lambda model: Shock(import_price=0), "positive"),
        (lambda model: calibrate(model.economy, "sectorial"), "sectoral"),
        (lambda model: Economy.from_arrays([[0]], [1], [0], [0], [1, 1]), "square"),
        (lambda model: Economy.from_arrays([[0]], [1], [-1], [0], [1]), "negative"),
    ],
)
def test_bad_requests_are_explained(action, message):
    with pytest.raises(InputError, match=message):
        action(calibrate(cyclic_economy()))

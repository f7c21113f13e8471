"""The network in Python: shocks by name, results that show themselves, bad arguments and warnings."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gtrade import GtradeWarning, InputError, accepting, network
from gtrade.firms.network.read import read_network
from gtrade.network import Economy, Elasticities, Shock, calibrate, counterfactual, exposure, first_order
from gtrade.shipped import shipped
from gtrade.synthetic.belgium import synthetic_network
from tests.network.reference import cyclic_economy, four_firms

pytestmark = pytest.mark.filterwarnings("error::gtrade.checks.GtradeWarning")


def test_shocks_by_name_give_the_known_answers():
    economy = cyclic_economy()
    for options in ({}, {"size": 0.1}, {"size": "10%"}):
        assert counterfactual(economy, "foreign-price", **options).real_wage == approx(0.931206, abs=1e-6)
    assert counterfactual(calibrate(economy, "simple"), "autarky").real_income == approx(0.383254, abs=1e-6)
    assert first_order(economy, size="-5%").real_wage == approx(0.05 * 0.782588, abs=1e-6)


def test_a_size_of_10_stops_unless_it_is_accepted():
    with pytest.raises(InputError, match="write 10%"):
        counterfactual(cyclic_economy(), size=10)
    with accepting("size-in-percent"), pytest.warns(GtradeWarning):
        assert counterfactual(cyclic_economy(), size=10).wage == counterfactual(cyclic_economy(), Shock(11)).wage


def test_firms_keep_their_names():
    model = calibrate(read_network(shipped("data_synthetic/examples/network")))
    shares = exposure(model).by_firm().set_index("firm_id")["total_import_share"]
    assert shares[["MILL", "CATERER"]].tolist() == approx([0.777340, 0.397366], abs=1e-6)
    exact = counterfactual(model, "autarky").by_firm().set_index("firm_id")
    assert exact["cost_change"].to_dict() == approx((1 / (1 - shares)).to_dict())
    assert exact.attrs["units"]["cost_change"] == "new over old"
    assert first_order(cyclic_economy()).by_firm()[["firm_id", "sector"]].values.tolist() == [
        *map(list, enumerate("aabb"))
    ]


def test_results_are_short_and_can_be_drawn():
    economy = synthetic_network(600, suppliers=5)
    formed = network.FormationModel(four_firms()).baseline()
    results = [counterfactual(economy), first_order(economy), exposure(economy), network.order_firms(economy.flows)]
    for result in [*results, formed]:
        assert repr(result).count("\n") < 15
        assert "<table" in result._repr_html_()
        assert len(result.plot().axes) == len(result.charts())
        assert len(result.by_firm()) in (600, 4)
    assert f"{100 * (results[0].real_wage - 1):.2f}" in repr(results[0])
    assert 594 <= results[0].charts()[1].data["Firms"].sum() <= 600
    assert counterfactual(economy, size=0).charts()[1].data["Firms"].sum() == 600
    assert results[2].charts()[0].data.sum().tolist() == [600, 600]
    for other in (
        economy,
        calibrate(economy, "sectoral"),
        formed.formation,
        network.draw_firms(50),
        Shock(np.ones(600)),
    ):
        assert len(repr(other)) < 400


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda e: counterfactual(e, "autarchy"), "Did you mean 'autarky'"),
        (lambda e: counterfactual(e, 0.1), "a name or a Shock"),
        (lambda e: counterfactual(e, "autarky", size=0.1), "takes a size"),
        (lambda e: counterfactual(e, size="ten"), "0.1 or 10%"),
        (lambda e: counterfactual(e, size=-10), "no price can fall"),
        (lambda e: counterfactual(e, "foreign-price", 0.1), "Elasticities"),
        (lambda e: counterfactual(e, Shock([1.1, 1.2])), "4 firms"),
        (lambda e: first_order(e, "autarky"), "not a small change"),
        (lambda e: Shock("10%"), "gross change"),
        (lambda e: Elasticities("2"), "rho"),
        (lambda e: exposure("network"), "no economy"),
        (lambda e: calibrate(e, "sectorial"), "Did you mean 'sectoral'"),
        (lambda e: network.order_firms(e), "square matrix"),
        (lambda e: network.example_economy(3), "1 or 2"),
        (lambda e: network.draw_firms(-5), "whole and positive"),
        (lambda e: Economy.from_arrays([["a"]], [1], [1], [1], [1]), "matrix of numbers"),
        (lambda e: network.moment_problem(e), "too few"),
        (lambda e: network.moment_problem(e, variant="labour"), "labor-augmenting"),
        (lambda e: synthetic_network(5), "firms is 5"),
    ],
)
def test_bad_arguments_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call(cyclic_economy())


def test_autarky_warns_when_it_also_ends_a_large_deficit():
    economy = cyclic_economy()
    with pytest.warns(GtradeWarning, match="trade deficit of 44%"):
        counterfactual(replace(economy, exports=economy.exports / 2), "autarky")


def test_an_unstable_equilibrium_warns():
    """The exporter does all the importing, so a higher wage cuts imports by more than exports."""
    economy = Economy.from_arrays(np.zeros((2, 2)), [10, 50], [70, 0], [100, 0], [0, 60])
    with pytest.warns(GtradeWarning, match="unstable"):
        counterfactual(economy, "foreign-price", Elasticities(0, 1.01), size="1%")

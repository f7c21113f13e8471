import numpy as np
import pytest
from pytest import approx

from gtrade.checks import GtradeWarning
from gtrade.errors import InputError
from gtrade.estimation import estimate
from gtrade.numerics.moments import MomentProblem, Parameter


def two_readings(data, model=lambda p: np.array([p["x"], p["x"]])):
    """One quantity, measured twice with deviations of 0.1 and 0.2."""
    return MomentProblem([Parameter("x", -4, 5)], ["first", "second"], np.array(data), np.diag([0.01, 0.04]), model)


def test_two_readings_give_their_weighted_mean():
    found = estimate(two_readings([1.0, 1.5]), search_points=4, bootstrap=100)
    assert found.parameters.loc["x"].tolist() == [approx(1.1), approx(0.008**0.5), approx(0.008**0.5, rel=0.2)]
    assert found.gaps.to_dict() == approx({"first": 1, "second": -2})
    assert found.sensitivity.loc["x"].tolist() == approx([0.8 * 0.1, 0.2 * 0.2])
    assert found.answer == (
        "Matching 2 moments gives x = 1.1 (standard error 0.089); the data do not reject the fit "
        "(J = 5.0 on 1 degree of freedom, p = 0.025)."
    )
    assert len(repr(found).splitlines()) < 6 and len(found.plot().axes) == 2


def test_readings_far_apart_are_rejected():
    with pytest.warns(GtradeWarning, match="fit-rejected.*'second'"):
        assert "the data reject" in estimate(two_readings([1.0, 2.0])).answer


def test_two_roots_make_the_starts_disagree():
    with pytest.warns(GtradeWarning, match="starts-disagree"):
        estimate(two_readings([4.0, 4.0], lambda p: np.full(2, p["x"] ** 2)), starts=6)


@pytest.mark.parametrize("options", [{"weights": "best"}, {"starts": 0}, {"bootstrap": 1}])
def test_bad_options(options):
    with pytest.raises(InputError):
        estimate(two_readings([1.0, 1.5]), **options)

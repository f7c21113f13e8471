from dataclasses import replace

import numpy as np
import pytest

from gtrade.errors import ConvergenceError, InputError
from gtrade.numerics.inference import infer
from gtrade.numerics.moments import MomentProblem, Parameter, best, refine, search

DESIGN = np.array([[1.0, 0.5], [0.3, 2.0], [1.0, -1.0], [2.0, 0.1]])
COVARIANCE = 1e-4 * (np.diag([1.0, 4.0, 2.0, 9.0]) + 0.5)
TRUTH = np.array([1.5, 0.7])


def linear_problem(noise=0.0):
    return MomentProblem(
        parameters=[Parameter("a", -5, 5), Parameter("b", 0.01, 10, log=True)],
        names=list("wxyz"),
        data=DESIGN @ TRUTH + noise,
        covariance=COVARIANCE,
        model=lambda p: DESIGN @ [p["a"], p["b"]],
    )


def estimate(problem, weights):
    positions, _ = search(problem, weights, 16, seed=0)
    return best([refine(problem, weights, start, 100) for start in positions[:2]])


@pytest.mark.parametrize("weights", ["identity", "diagonal", "optimal"])
def test_a_linear_problem_gives_weighted_least_squares_and_its_sandwich(weights):
    problem = linear_problem(np.array([0.01, -0.02, 0.015, 0.03]))
    weight = {
        "identity": np.eye(4),
        "diagonal": np.diag(1 / np.diag(COVARIANCE)),
        "optimal": np.linalg.inv(COVARIANCE),
    }[weights]
    response = np.linalg.solve(DESIGN.T @ weight @ DESIGN, DESIGN.T @ weight)
    found = infer(problem, weights, estimate(problem, weights).position)
    assert list(found.estimates.values()) == pytest.approx(response @ problem.data, abs=1e-5)
    assert found.standard_errors == pytest.approx(np.sqrt(np.diag(response @ COVARIANCE @ response.T)), rel=1e-4)
    assert found.sensitivity == pytest.approx(response * np.sqrt(np.diag(COVARIANCE)), abs=1e-6)
    assert not found.warnings


def test_the_bootstrap_agrees_with_the_sandwich_simulation_noise_included():
    problem = replace(linear_problem(), simulations=1)
    fit, rng = estimate(problem, "optimal"), np.random.default_rng(0)
    fits = [refine(problem.resampled(rng), "optimal", fit.position, 50) for _ in range(300)]
    spread = np.std([list(problem.values(draw.position).values()) for draw in fits], axis=0)
    assert spread == pytest.approx(infer(problem, "optimal", fit.position).standard_errors, rel=0.12)


def test_an_unidentified_direction_is_named_and_has_no_standard_error():
    problem = replace(
        linear_problem(),
        parameters=[Parameter("a", 0, 2), Parameter("b", 0, 2), Parameter("c", 0, 2)],
        model=lambda p: DESIGN @ [p["a"] + p["c"], p["b"]],
    )
    found = infer(problem, "diagonal", estimate(problem, "diagonal").position)
    (warning,) = found.warnings
    assert "a " in warning and "c " in warning and "b " not in warning
    assert np.isnan(found.standard_errors).tolist() == [True, False, True]


def test_points_without_a_solution_are_stepped_around():
    def model(p):
        if p["a"] > 2:
            raise ConvergenceError("no equilibrium")
        return DESIGN @ [p["a"], p["b"]]

    problem = replace(linear_problem(), model=model)
    assert list(problem.values(estimate(problem, "diagonal").position).values()) == pytest.approx(TRUTH, abs=1e-5)


def test_a_search_that_is_cut_short_is_an_error():
    with pytest.raises(ConvergenceError, match="max_evaluations"):
        best([refine(linear_problem(), "diagonal", np.array([0.1, 0.1]), 2)])


def test_collinear_moments_cannot_be_weighted_optimally():
    with pytest.raises(InputError, match="collinear"):
        replace(linear_problem(), covariance=np.ones((4, 4))).whitener("optimal")

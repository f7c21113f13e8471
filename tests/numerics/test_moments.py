from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gtrade.checks import GtradeWarning, collecting
from gtrade.errors import ConvergenceError, InputError
from gtrade.numerics.inference import compare_starts, infer
from gtrade.numerics.moments import Fit, MomentProblem, Parameter, best, refine, search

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
    with pytest.warns(GtradeWarning, match="not-identified"):
        found = infer(problem, "diagonal", estimate(problem, "diagonal").position)
    (warning,) = found.warnings
    assert found.fit_test.degrees_of_freedom == 2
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


def inferred(problem, weights="diagonal"):
    with collecting() as notices:
        return infer(problem, weights, estimate(problem, weights).position), [notice.code for notice in notices]


@pytest.mark.parametrize("weights", ["identity", "diagonal", "optimal"])
def test_j_is_the_least_optimal_objective_whatever_the_weights(weights):
    problem = replace(linear_problem(np.array([0.1, -0.2, 0.15, 0.3])), simulations=4)
    found, codes = inferred(problem, weights)
    j = estimate(problem, "optimal").objective / 1.25
    assert (found.fit_test.statistic, found.fit_test.degrees_of_freedom) == (pytest.approx(j, rel=1e-5), 2)
    assert np.log(found.fit_test.p_value) == pytest.approx(-j / 2, rel=1e-5) and codes == ["fit-rejected"]


@pytest.mark.parametrize("samples", [np.inf, 6])
def test_p_values_of_a_true_model_are_uniform(samples):
    rng, p_values = np.random.default_rng(0), []
    truth = np.array([0.65, np.log(70) / np.log(1000)])
    for _ in range(400):
        noise = rng.multivariate_normal(np.zeros(4), COVARIANCE, 7)
        covariance = COVARIANCE if np.isinf(samples) else np.cov(noise[1:].T)
        problem = replace(linear_problem(noise[0]), covariance=covariance, covariance_samples=samples)
        with collecting():  # In a linear model J is the same at any parameters.
            p_values.append(infer(problem, "identity", truth).fit_test.p_value)
    assert stats.kstest(p_values, "uniform").pvalue > 0.05


def test_a_repeated_moment_adds_no_degree_of_freedom():
    once, rows = linear_problem(np.array([0.01, -0.02, 0.015, 0.03])), [0, 1, 2, 3, 3]
    twice = replace(once, names=list("wxyzz"), data=once.data[rows], covariance=COVARIANCE[np.ix_(rows, rows)])
    tests = [inferred(problem)[0].fit_test for problem in (once, replace(twice, model=lambda p: once.model(p)[rows]))]
    assert vars(tests[1]) == pytest.approx(vars(tests[0]))


def test_there_is_no_test_without_spare_moments_or_variances():
    full = linear_problem(np.array([0.1, -0.2, 0.15, 0.3]))
    exact = replace(full, names="wx", data=full.data[:2], covariance=COVARIANCE[:2, :2])
    for problem in (replace(exact, model=lambda p: full.model(p)[:2]), replace(full, testable=False)):
        found, codes = inferred(problem)
        assert found.fit_test is None and not codes


def test_an_estimate_at_a_bound_warns_and_is_not_counted_as_free():
    found, codes = inferred(replace(linear_problem(), parameters=[Parameter("a", 0, 1), Parameter("b", 0, 2)]))
    assert codes == ["estimate-at-bound", "fit-rejected"] and "a is at its upper bound of 1" in found.warnings[0]
    assert found.fit_test.degrees_of_freedom == 3


@pytest.mark.parametrize(
    ("others", "codes"),
    [
        ([(0.651, 1.1, True)], []),
        ([(0.3, 50, True)], ["starts-disagree"]),
        ([(0.65, 1, True), (0.3, 50, True)], []),
        ([(0.65, 1, True), (0.3, 1.2, True)], ["starts-disagree"]),
        ([(0.3, 50, False)], []),
        ([(0.3, 0.5, False)], ["search-cut-short"]),
    ],
)
def test_starts_cast_doubt_if_they_rival_or_outnumber_the_best(others, codes):
    fits = [Fit(np.array([a, 0.5]), objective, 1, converged) for a, objective, converged in [(0.65, 1, True), *others]]
    with collecting() as notices:
        compare_starts(linear_problem(), fits, np.array([0.1, np.nan]))
    assert [notice.code for notice in notices] == codes

"""The steps of any estimation by moments. Each local search and each bootstrap draw is its own job."""

from dataclasses import asdict

import numpy as np
import pandas as pd
from pydantic import InstanceOf

from gtrade.checks import warn
from gtrade.errors import ConvergenceError
from gtrade.numerics import moments
from gtrade.numerics.inference import compare_starts, infer
from gtrade.numerics.moments import Fit, MomentProblem, Weights
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.storage.artefact import Artefact

Problem = InstanceOf[MomentProblem]
BOOTSTRAP_STREAM = 71
MOMENTS_SHOWN = 45
MIN_CONVERGED_DRAWS = 0.8


def search(problem: Problem, weights: Weights, points: int, seed: int) -> Output:
    positions, objectives = moments.search(problem, weights, points, seed)
    tried = pd.DataFrame([problem.values(position) for position in positions]).assign(objective=objectives)
    return Output(
        data={"points": tried.assign(position=positions.tolist())},
        summary={"points": len(tried), "objective": objectives[0]},
        tables=[Table("The best points of the search", tried.head(5), digits=-4)],
    )


def start(problem: Problem, searched: Artefact, rank: int, weights: Weights, max_evaluations: int) -> Output:
    positions = searched.read("points")["position"]
    position = np.array(positions.iloc[rank % len(positions)])
    return _fit_output(problem, moments.refine(problem, weights, position, max_evaluations))


def bootstrap(
    problem: Problem, starts: list[Artefact], draw: int, weights: Weights, max_evaluations: int, seed: int
) -> Output:
    resampled = problem.resampled(np.random.default_rng([seed, BOOTSTRAP_STREAM, draw]))
    estimate = moments.best([_read_fit(artefact) for artefact in starts])
    return _fit_output(problem, moments.refine(resampled, weights, estimate.position, max_evaluations))


def estimate(problem: Problem, starts: list[Artefact], draws: list[Artefact], weights: Weights) -> Output:
    fits = [_read_fit(artefact) for artefact in starts]
    fit = moments.best(fits)
    found = infer(problem, weights, fit.position)
    compare_starts(problem, fits, found.standard_errors)

    names = list(found.estimates)
    parameters = pd.DataFrame(
        {"parameter": names, "estimate": found.estimates.values(), "standard_error": found.standard_errors}
    )
    if draws:
        parameters["bootstrap_error"] = _bootstrap_errors(problem, draws)
    fitted = pd.DataFrame({"moment": problem.names, "data": problem.data, "model": found.moments})
    fitted["sampling_deviation"] = np.sqrt(np.diag(problem.covariance))
    sensitivity = pd.DataFrame(found.sensitivity, index=names, columns=list(problem.names)).stack()
    fixed = dict(problem.fixed or {})
    converged = sum(other.converged for other in fits)
    notes = [
        f"Objective {fit.objective:.4g} with {weights} weights; {converged} of {len(fits)} searches converged.",
        *([f"Fixed: {', '.join(f'{name} = {value:g}' for name, value in fixed.items())}."] if fixed else []),
        *([f"Test of the fit: {found.fit_test}."] if found.fit_test else []),
        *problem.remarks,
    ]
    errors = {column: dict(zip(names, parameters[column], strict=True)) for column in parameters.columns[2:]}
    return Output(
        data={
            "parameters": parameters.assign(**(problem.support or {})),
            "moments": fitted,
            "sensitivity": sensitivity.rename_axis(["parameter", "moment"]).reset_index(name="change"),
        },
        units={"change": "of the estimate, when the moment rises by one sampling deviation"},
        summary={
            "parameters": found.estimates | fixed,
            "standard_errors": errors["standard_error"],
            "bootstrap_errors": errors.get("bootstrap_error"),
            "fixed": list(fixed),
            "objective": fit.objective,
            "fit_test": found.fit_test and asdict(found.fit_test),
            "remarks": list(problem.remarks),
            "warnings": [*problem.remarks, *found.warnings],
        },
        tables=[
            Table("Estimates", parameters.rename(columns=_heading), " ".join(notes), digits=-4),
            _fit_table(fitted),
        ],
        cells=[Cells("parameters", list(parameters.columns[1:]), drawn=False)] if problem.support else [],
    )


def _fit_table(fitted: pd.DataFrame) -> Table:
    if len(fitted) <= MOMENTS_SHOWN:
        return Table("Fit", fitted.rename(columns=_heading), digits=-4)
    gap = ((fitted["model"] - fitted["data"]) / fitted["sampling_deviation"]).abs()
    worst = fitted.loc[gap.nlargest(MOMENTS_SHOWN // 3).index].rename(columns=_heading)
    return Table(f"The worst fits of {len(fitted)} moments", worst, "All are in moments.parquet.", digits=-4)


def _heading(column: str) -> str:
    return column.replace("_", " ").capitalize()


def _fit_output(problem: MomentProblem, fit: Fit) -> Output:
    values = problem.values(fit.position)
    ended = pd.DataFrame({"parameter": list(values), "value": values.values(), "position": fit.position})
    state = f"Objective {fit.objective:.6g}. The search {'converged' if fit.converged else 'did not converge'}."
    return Output(
        data={"fit": ended},
        summary={"objective": fit.objective, "evaluations": fit.evaluations, "converged": fit.converged},
        tables=[Table("Where one local search ended", ended[["parameter", "value"]], state, digits=-4)],
    )


def _read_fit(artefact: Artefact) -> Fit:
    summary = artefact.summary
    objective = np.inf if summary["objective"] is None else summary["objective"]
    return Fit(artefact.read("fit")["position"].to_numpy(), objective, summary["evaluations"], summary["converged"])


def _bootstrap_errors(problem: MomentProblem, draws: list[Artefact]) -> np.ndarray:
    fits = [fit for fit in map(_read_fit, draws) if fit.converged]
    shortfall = f"{len(draws) - len(fits)} of {len(draws)} bootstrap draws did not converge"
    if len(fits) < max(2, MIN_CONVERGED_DRAWS * len(draws)):
        raise ConvergenceError(f"{shortfall}. Use two draws or more, or raise max_evaluations.")
    if len(fits) < len(draws):
        warn("bootstrap-draws-lost", f"{shortfall}, and are left out", "Raise the estimation's max_evaluations")
    return np.std([list(problem.values(fit.position).values()) for fit in fits], axis=0, ddof=1)

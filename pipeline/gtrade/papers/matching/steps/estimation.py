"""The estimation problem, and the model at its estimates."""

import numpy as np
import pandas as pd
from pydantic import InstanceOf

from gtrade.matching.estimation import Estimand
from gtrade.matching.labor_shares import labor_share_deviation
from gtrade.matching.parameters import Parameters
from gtrade.numerics.moments import MomentProblem
from gtrade.papers.matching.exhibits.fit import fitted_profiles, fitted_statistics
from gtrade.papers.matching.steps.stored_facts import read_facts
from gtrade.report.output import Cells, Output
from gtrade.report.tables import Table
from gtrade.settings.matching import EaseForm, MatchingParameters
from gtrade.storage.artefact import Artefact

SYMBOLS = {"gamma": "γ", "phi": "φ", "beta": "β", "sigma_tilde": "(σ − 1)/θ"}


def estimand(facts: Artefact, parameters: MatchingParameters, ease: EaseForm, selection: bool) -> Estimand:
    return Estimand.of(read_facts(facts), Parameters(**dict(parameters)), ease, selection)


def problem(estimand: InstanceOf[Estimand], theta: float) -> MomentProblem:
    return estimand.problem({"theta": theta})


def fit(estimand: InstanceOf[Estimand], estimate: Artefact) -> Output:
    found = estimate.read("parameters").set_index("parameter")
    estimates = found["estimate"].to_dict()
    # The sensitivities are per sampling deviation, so the moments' correlations carry them to a covariance.
    sensitivity = estimate.read("sensitivity")["change"].to_numpy().reshape(len(found), -1)
    deviation = np.sqrt(np.diag(estimand.covariance))
    covariance = sensitivity @ (estimand.covariance / np.outer(deviation, deviation)) @ sensitivity.T
    covariance[found["standard_error"].isna().to_numpy()] = np.nan
    ease, subtasks = fitted_profiles(estimand, estimates, covariance)

    prediction = estimand.unknowns.prediction(estimates)
    parameters, conditions = prediction.parameters, prediction.conditions
    values = {symbol: getattr(parameters, name) for name, symbol in SYMBOLS.items()} | {
        "Gain in matches beyond doubling, %": 100 * (2 ** (1 - parameters.gamma - parameters.phi) - 1),
        "Modal subtasks per task": parameters.subtasks[int(np.argmax(parameters.subtask_shares))],
    }
    errors = found["standard_error"].rename(SYMBOLS)
    shown = pd.DataFrame({"quantity": list(values), "value": list(values.values())})
    shown["standard_error"] = shown["quantity"].map(errors)
    summary = {"home": estimand.facts.home, "hub": estimand.facts.hub, "fixed": estimate.summary["fixed"]}
    if np.isfinite(conditions.home_intermediate_share):
        outsourcing = parameters.outsourcing(np.array([conditions.home_intermediate_share]))[0]
        spread = labor_share_deviation(parameters, outsourcing, conditions.selection)
        summary |= {"labor_share_mean": 1 - outsourcing, "labor_share_deviation": spread}

    fixed = [symbol for name, symbol in SYMBOLS.items() if name not in estimates]
    notes = f"Not identified, and so fixed: {', '.join(fixed)}. " * bool(fixed)
    notes += "Doubling both buyers and sellers multiplies matches by 2 to the power 2 − γ − φ."
    sample = estimand.facts.support
    return Output(
        data={
            "estimates": shown.assign(**sample),
            "statistics": fitted_statistics(estimand, estimates),
            "ease": ease,
            "subtasks": subtasks.assign(**sample),
        },
        summary=summary,
        tables=[Table("Estimates of section 6", shown.set_axis(["", "Value", "Standard error"], axis=1), notes, 3)],
        ours=values,
        cells=[Cells("estimates", ["value", "standard_error"])],
    )

"""Follow economies over time."""

import numpy as np
import pandas as pd
from pydantic import InstanceOf

from gtrade.advantage.draws import SHOCK_STREAM, stream
from gtrade.advantage.dynamics import calibrate_nu, panels
from gtrade.advantage.model import Model
from gtrade.advantage.simulation import equilibria
from gtrade.checks import warn
from gtrade.papers.advantage.exhibits.dynamics import dynamic_gains, persistence
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact

YEARS_APART = 5


def calibrate(
    model: InstanceOf[Model],
    short_run: float,
    long_run: float,
    nu: float,
    draws: int,
    seed: int,
    borrowed: bool = False,
) -> Output:
    if borrowed:
        cause = "The model is fitted to your data, but its dynamics to the persistence of French firms' market shares"
        warn("french-dynamics", cause, "Unless your data are French, set advantage.dynamics.short_run and long_run")
    short, long = np.mean([calibrate_nu(panel, short_run, long_run) for panel in panels(model, draws, seed)], axis=0)
    nus = {"long_run": long, "short_run": short, "given": nu}
    rows = [
        {"draw": draw, "calibration": name, "nu": value} | persistence(panel, value)
        for draw, panel in enumerate(panels(model, draws, seed))
        for name, value in nus.items()
    ]
    return Output(
        data={"moments": pd.DataFrame(rows)},
        units={"nu": "standard deviation of a year's change in log productivity"},
        summary={"nu": nus, "targets": {"short_run": short_run, "long_run": long_run}, "draws": draws},
    )


def paths(model: InstanceOf[Model], calibrated: Artefact, draws: int, years: int, seed: int) -> Output:
    nu, seen = calibrated.summary["nu"]["long_run"], range(0, years + 1, YEARS_APART)
    gains = [
        dynamic_gains(base, nu, seen, stream(seed, SHOCK_STREAM, draw)).assign(draw=draw)
        for draw, base in enumerate(equilibria(model, draws, seed))
    ]
    return Output(
        data={"gains": pd.concat(gains)},
        units={"gain": "log points of welfare per unit of spending"},
        summary={"nu": nu, "draws": draws},
    )

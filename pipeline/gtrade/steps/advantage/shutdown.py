"""Shut down granularity in four ways."""

from pydantic import InstanceOf

from gtrade.advantage.model import Model
from gtrade.advantage.shutdown import shut_down
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.steps.advantage.release import releasable
from gtrade.storage.artefact import Artefact

DIGITS = {"θ": 2, "σ": 2, "F × 100,000": 3, "Firms in the median sector": 0, "Top firm's share": 3, "Granular share": 3}


def shutdown(model: InstanceOf[Model], draws: int, seed: int, firms: Artefact | None = None) -> Output:
    ways = shut_down(model, draws, seed)
    shown = ways.assign(fixed_cost=1e5 * ways["fixed_cost"]).set_axis(["Model", *DIGITS], axis=1)
    notes = (
        f"The granular share is the variance of a sector's export share across {draws} draws of its firms, over the "
        "variance across sectors. The paper names the four ways, and prints no results."
    )
    output = Output(
        data={"ways": ways},
        summary={"granular_share": ways.set_index("way")["granular_share"].to_dict()},
        tables=[Table("Shutting down granularity", shown, notes, DIGITS)],
    )
    return releasable(output, firms)

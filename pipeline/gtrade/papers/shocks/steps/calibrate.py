"""Calibrate the model to harmonised data."""

import logging
from dataclasses import asdict

import pandas as pd

from gtrade.firms.records import Firms
from gtrade.report.output import Output
from gtrade.report.tables import Table
from gtrade.settings.conventions import Conventions, Markups
from gtrade.settings.presets import named, sentence
from gtrade.shocks.base.elasticities import Elasticities
from gtrade.shocks.base.frames import economy_frames
from gtrade.shocks.calibration.fit import Calibration, calibration
from gtrade.shocks.calibration.wedge import trade_gap, wedge_effects
from gtrade.storage.artefact import Artefact
from gtrade.storage.parquet import release_memory
from gtrade.tariffs.rates import Rates
from gtrade.world.harmonise import HarmonisedWorld
from gtrade.world.table import World

log = logging.getLogger(__name__)


def calibrate(
    data: Artefact,
    elasticities: Elasticities | None = None,
    markups: Markups = "constant",
    conventions: Conventions | None = None,
    home: str | None = None,
    firms: Artefact | None = None,
    policy: Artefact | None = None,
) -> Output:
    """`data` is harmonised, or with a `home` it is a world table as read, beside its `firms`.

    `conventions` take the place of `elasticities` and `markups`.
    """
    if conventions is None:
        given = asdict(elasticities or Elasticities())
        conventions = Conventions(markups=markups, **{name: value for name, value in given.items() if name != "theta"})
    log.info("calibrating")
    fitted = _calibration(data, conventions, home, firms, policy)
    economy, frames, tables = fitted.economy, {}, []
    if (effects := fitted.effects) is not None:
        frames["rescaling"] = effects
        shown = pd.DataFrame({"Effect": effects["effect"], "%": 100 * effects["share"], "Of": effects["of"]})
        tables.append(Table("What rescaling did to the firms' data", shown, name="rescaling"))

    wedge = frames["wedge"] = wedge_effects(fitted.data, economy)
    idle, gap = int(economy.producers.firms[economy.producer_sales == 0].sum()), 100 * trade_gap(fitted.data, economy)
    cause = (
        "Prices equal costs, so the base differs from the table only as far as its accounts do not close, firms' data "
        "differ from it, or deficits are removed."
        if economy.markups == "none"
        else "The data's labour shares leave no room for the markup, so the model buys fewer inputs than the table has."
    )
    notes = (
        f"{cause} Every counterfactual starts from the right-hand side. Firms left without sales: {idle:,}. "
        f"{sentence(conventions)}"
    )
    shown = wedge.set_axis(["Flow", "Data", "Wedge-free", "Change, %"], axis=1)
    tables.append(Table("What removing the wedge did", shown, notes, digits=1, name="wedge"))
    sweeps, residual, slack = fitted.solved.sweeps, fitted.solved.residual, fitted.solved.slack
    del fitted  # The tables below can then use the memory of the economy before calibration, and of its solve.
    left = f" Labour markets were left a slack of {slack:+.1%}." if slack else ""
    return Output(
        data=economy_frames(economy) | frames,
        units={
            "value": "the world table's money unit",
            "observed_value_added": "the firms' money unit",
            "change": "percent",
        },
        summary={
            "n_firms": int(economy.producers.firms.sum()) - idle,
            "firms_without_sales": idle,
            "home_sales_before": wedge["data"][0],
            "home_sales_after": wedge["wedge_free"][0],
            "sweeps": sweeps,
            "residual": residual,
            "base_trade_gap": gap,
            "slack": 100 * slack,
            **(policy.summary if policy else {}),
            **named(conventions),
        },
        tables=tables,
        caption=f"Flow by flow, base trade is {gap:.1f}% from the table's.{left}",
    )


def _calibration(
    data: Artefact, conventions: Conventions, home: str | None, firms: Artefact | None, policy: Artefact | None
) -> Calibration:
    read = policy.tables if policy else []
    theta = policy.read("elasticities").set_index("sector")["theta"] if policy and "elasticities" in read else None
    if home is None:
        harmonised = HarmonisedWorld.from_frames(data.read)
        own = Firms.from_frames(data.read, harmonised.table) if "firms" in data.tables else None
        release_memory()
        return calibration(harmonised, own, conventions, theta=theta)
    world = World.from_frames(data.read)
    own = Firms.from_frames(firms.read, world, firms.summary.get("by_product", [])) if firms else None
    tariffs = Rates.from_frames(policy.read, world) if policy and "schedule" in read else None
    release_memory()
    return calibration(world, own, conventions, home=home, tariffs=tariffs, theta=theta)

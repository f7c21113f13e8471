"""Measure section 2's facts in transactions, or read them from a table."""

from gtrade.firms.destinations import read_moments
from gtrade.matching.facts import facts_from_table
from gtrade.matching.measurement import measure_facts
from gtrade.papers.matching.steps.stored_facts import facts_output
from gtrade.report.output import Output
from gtrade.storage.artefact import Artefact
from gtrade.storage.source import Source
from gtrade.world.countries import standard_label


def from_transactions(records: Artefact, hub: str | None) -> Output:
    has_producers = "labor_shares" in records.tables
    facts = measure_facts(
        records.read("relationships"),
        records.read("destinations").set_index("destination"),
        records.summary["home"],
        hub and standard_label(hub),
        records.read("labor_shares")["labor_share"].to_numpy() if has_producers else None,
    )
    return facts_output(facts, {name: records.summary[name] for name in ("exporters", "buyers")})


def from_table(moments: Source, home: str) -> Output:
    home = standard_label(home)
    return facts_output(facts_from_table(read_moments(moments, home), home), {})

"""Rules of the matching model."""

from typing import Any

from gtrade.papers.estimation.rules import estimation_rules
from gtrade.settings.root import Settings
from gtrade.storage.source import find_tables
from gtrade.workflow.jobs import Call, Job
from gtrade.workflow.rules import RuleSet
from gtrade.workflow.sources import generated, in_file

rules = RuleSet("matching", "Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)")

WORLD = {"--trade-shares": "matching.trade_shares", "--countries": "matching.countries"}
SHOCK = {
    "--shock": "matching.shock",
    "--size": "matching.size",
    "--origin": "matching.origins",
    "--destination": "matching.destinations",
}
RECORDS = {"--transactions": "matching.folder", "--home": "world.home"}
FACTS = RECORDS | {"--year": "matching.year", "--hub": "matching.hub", "--moments": "matching.moments"}


@rules.exhibit(SHOCK | WORLD, mem_mb=1000)
def matching(s: Settings) -> Job:
    """Trade, labour shares and real wages after a change in iceberg costs or matching frictions.

    The general equilibrium is first calibrated to a table of trade shares.
    """
    shock = {name: getattr(s.matching, name) for name in ("shock", "size", "origins", "destinations")}
    return Job("steps.counterfactual:shocked", before=_baseline(s), **shock)


@rules.exhibit(WORLD)
def matching_margins(s: Settings) -> Job:
    """Lower iceberg costs against easier matching: the same trade, by different exporters."""
    return Job("steps.counterfactual:margins", before=_baseline(s))


@rules.rule(mem_mb=1000)
def synthetic_trade_shares(s: Settings) -> Job:
    """Generate trade shares among 25 European countries."""
    return Job("steps.synthetic_trade_shares:generate", synthetic="trade shares", seed=s.seed)


@rules.rule(WORLD, ingests=True, mem_mb=1000)
def ingest_trade_shares(s: Settings) -> Job:
    """Read and check the trade shares, and any value-added shares."""
    m = s.matching
    return Job(
        "steps.ingest:trade_shares",
        shares=(
            in_file(m.trade_shares, m.tables.trade_shares)
            if m.trade_shares
            else generated(synthetic_trade_shares(s), "trade_shares")
        ),
        countries=m.countries and in_file(m.countries, m.tables.countries),
        value_added_share=m.economy.value_added_share,
    )


@rules.rule({"--scale": "matching.scale"}, mem_mb=2000)
def synthetic_transactions(s: Settings) -> Job:
    """Simulate French exporters' sales to their buyers in 24 countries, meeting by meeting."""
    return Job(
        "steps.synthetic_transactions:generate",
        synthetic="transactions",
        parameters=s.matching.parameters,
        scale=s.matching.scale,
        seed=s.seed,
    )


@rules.rule(RECORDS, ingests=True, mem_mb=3000)
def ingest_transactions(s: Settings) -> Job:
    """Read seller-buyer transactions, and add them up to relationships."""
    m, names = s.matching, ("transactions", "destinations", "producers")
    if m.folder:
        formats, others = {name: getattr(m.tables, name) for name in names}, [m.moments, m.trade_shares, m.countries]
        tables: dict[str, Any] = dict.fromkeys(names) | find_tables(m.folder, formats, names[:2], besides=others)
    else:
        tables = {name: generated(synthetic_transactions(s), name) for name in names}
    # The simulated exporters are French, whichever country the other models take as home.
    home, year = (s.world.home, m.year) if m.folder else ("FRA", None)
    return Job("steps.ingest:transactions", confidential=True, home=home, year=year, **tables)


@rules.rule({"--destination-moments": "matching.moments"}, ingests=True, forwards=True)
def ingest_destinations(s: Settings) -> Job:
    """Read and check a table of moments by destination. Left out, they are measured in the transactions."""
    return matching_facts(s)


@rules.exhibit(FACTS)
def matching_facts(s: Settings) -> Job:
    """Section 2: exporters, buyers and relationships in each destination."""
    m = s.matching
    if m.moments:
        return Job("steps.facts:from_table", moments=in_file(m.moments, m.tables.moments), home=s.world.home)
    return Job("steps.facts:from_transactions", records=ingest_transactions(s), hub=m.hub)


@rules.exhibit(FACTS)
def matching_table_1(s: Settings) -> Job:
    """Table 1: exporters, relationships and buyers per exporter against market size and market share."""
    return Job("exhibits.table_1:regressions", facts=matching_facts(s))


def _problem(s: Settings) -> Call:
    return Call("steps.estimation:problem", estimand=_estimand(s), theta=s.matching.economy.theta)


estimate_matching = estimation_rules(rules, _problem, FACTS, mem_mb=1000)


@rules.exhibit(FACTS)
def matching_fit(s: Settings) -> Job:
    """Section 6: the main estimates, and the model's counterpart of every fact."""
    return Job("steps.estimation:fit", estimand=_estimand(s), estimate=estimate_matching(s))


@rules.exhibit(FACTS)
def matching_figure_1(s: Settings) -> Job:
    """Figure 1: exporters and market size."""
    return Job("exhibits.figures:figure_1", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_2(s: Settings) -> Job:
    """Figure 2: relationships and market size."""
    return Job("exhibits.figures:figure_2", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_3(s: Settings) -> Job:
    """Figure 3: buyers per exporter."""
    return Job("exhibits.figures:figure_3", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_4(s: Settings) -> Job:
    """Figure 4: sellers per buyer."""
    return Job("exhibits.figures:figure_4", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_5(s: Settings) -> Job:
    """Figure 5: the distribution of labour's share in production costs."""
    return Job("exhibits.figures:figure_5", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_6(s: Settings) -> Job:
    """Figure 6: the ease of matching and market share."""
    return Job("exhibits.figures:figure_6", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_7(s: Settings) -> Job:
    """Figure 7: the distribution of subtasks per task."""
    return Job("exhibits.figures:figure_7", fit=matching_fit(s))


@rules.exhibit(FACTS)
def matching_figure_8(s: Settings) -> Job:
    """Figure 8: sales per buyer of exporters that also sell elsewhere."""
    return Job("exhibits.figures:figure_8", fit=matching_fit(s))


def _baseline(s: Settings) -> Call:
    m = s.matching
    world = ingest_trade_shares(s)
    return Call("steps.counterfactual:baseline", world=world, parameters=m.parameters, economy=m.economy)


def _estimand(s: Settings) -> Call:
    m = s.matching
    options = {"parameters": m.parameters, "ease": m.ease, "selection": m.selection}
    return Call("steps.estimation:estimand", facts=matching_facts(s), **options)

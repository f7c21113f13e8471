"""Rules of the volatility model."""

from gtrade.errors import InputError
from gtrade.plan.data import WORLD_FLAGS, ingest_world
from gtrade.settings.root import Settings
from gtrade.settings.volatility import Method, Sample
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet
from gtrade.workflow.sources import generated, in_file

rules = RuleSet(
    "volatility", "Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)"
)

PANEL = {"--panel": "volatility.panel", "--customs": "volatility.customs"}
METHOD = PANEL | {
    "--subset": "volatility.subset",
    "--period-years": "volatility.period_years",
    "--responses": "volatility.responses",
}


@rules.rule(METHOD, exhibit=True)
def volatility(s: Settings) -> Job:
    """How much of aggregate volatility comes from shocks to individual firms.

    Sales growth is split into sector-destination and firm shocks, and each kind is added up with sales weights.
    """
    return Job("volatility.decompose:headline", panel=ingest_panel(s), method=_method(s))


@rules.rule()
def synthetic_panel(s: Settings) -> Job:
    """Generate firms' sales by destination from 1990 to 2007, with entry, exit and known shocks."""
    return Job("volatility.synthetic_panel:generate", synthetic="firm panel", firms=s.synthetic.firms, seed=s.seed)


@rules.rule(PANEL, ingests=True)
def ingest_panel(s: Settings) -> Job:
    """Read and clean a panel of firms' sales, and merge any customs records, with a ledger of every row."""
    v = s.volatility
    if v.customs and not v.panel:
        raise InputError("Customs records need the panel of the same firms' total sales. Name it with --panel.")
    return Job(
        "volatility.ingest:ingest",
        confidential=True,
        panel=in_file(v.panel, v.tables.panel) if v.panel else generated(synthetic_panel(s), "panel"),
        customs=v.customs and in_file(v.customs, v.tables.customs),
        sector_map=v.sector_map and in_file(v.sector_map),
        sample=_sample(s),
        home=s.world.home if v.panel else "FRA",
    )


@rules.rule(PANEL)
def volatility_variants(s: Settings) -> Job:
    """Decompose volatility for each subset of sales and each variant of the method."""
    v = s.volatility
    return Job(
        "volatility.decompose:variants",
        panel=ingest_panel(s),
        trim=v.trim,
        characteristics=v.characteristics,
        lags=v.lags,
    )


@rules.rule(METHOD, exhibit=True)
def volatility_over_time(s: Settings) -> Job:
    """Volatility and its components with each year's weights, and 95% intervals."""
    return Job("volatility.figures:over_time", result=volatility(s))


@rules.rule(METHOD, exhibit=True)
def volatility_growth(s: Settings) -> Job:
    """Aggregate growth by margin and by kind of shock."""
    return Job("volatility.figures:growth", result=volatility(s))


@rules.rule(METHOD, exhibit=True)
def volatility_shocks(s: Settings) -> Job:
    """The sector-destination shocks and firm shocks themselves, with summary statistics."""
    return Job("volatility.decompose:shocks", panel=ingest_panel(s), method=_method(s))


@rules.rule(PANEL, exhibit=True)
def volatility_table_s1(s: Settings) -> Job:
    """Table S.I: the intensive and extensive margins of aggregate volatility."""
    return Job("volatility.tables:margins", variants=volatility_variants(s))


@rules.rule(PANEL, exhibit=True)
def volatility_moving_weights(s: Settings) -> Job:
    """Appendix B: volatility when weights move from year to year."""
    return Job("volatility.tables:moving_weights", variants=volatility_variants(s))


@rules.rule(PANEL, exhibit=True)
def volatility_robustness(s: Settings) -> Job:
    """Subsets of sales, heterogeneous responses, growth over several years, and no trimming."""
    return Job("volatility.tables:robustness", variants=volatility_variants(s))


@rules.rule(METHOD, exhibit=True)
def volatility_direct_link(s: Settings) -> Job:
    """DIRECT and LINK over time: large firms' own shocks, and the comovement between firms."""
    return Job("volatility.figures:direct_and_link", result=volatility(s))


@rules.rule(METHOD, exhibit=True)
def volatility_sectors(s: Settings) -> Job:
    """DIRECT and LINK by sector."""
    return Job("volatility.tables:sectors", result=volatility(s))


@rules.rule(METHOD, exhibit=True)
def volatility_sector_pairs(s: Settings) -> Job:
    """LINK for each pair of sectors."""
    return Job("volatility.figures:sector_pairs", result=volatility(s))


@rules.rule(METHOD | WORLD_FLAGS, exhibit=True)
def volatility_input_output(s: Settings) -> Job:
    """Appendix E: LINK between sectors against the strength of their input-output linkages."""
    return Job(
        "volatility.input_output:compare",
        result=volatility(s),
        world=ingest_world(s),
        home=s.world.home,
        classification=_sample(s).classification,
        activity_map=s.firms.activity_map and in_file(s.firms.activity_map),
    )


@rules.rule(exhibit=True)
def volatility_markups(s: Settings) -> Job:
    """Appendix F: with variable markups, productive firms respond less to a common cost shock."""
    return Job("volatility.figures:markups", example=s.volatility.markups)


def _method(s: Settings) -> Method:
    return Method(**{name: getattr(s.volatility, name) for name in Method.model_fields})


def _sample(s: Settings) -> Sample:
    """The user's sample, but for what is known of the synthetic panel's codes."""
    known = {} if s.volatility.panel else {"classification": "isic3", "home_market": None}
    return s.volatility.sample.model_copy(update=known)

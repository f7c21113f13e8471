"""Rules of the volatility model."""

from gtrade.errors import InputError
from gtrade.papers.data.rules import WORLD_FLAGS, ingest_world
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


@rules.exhibit(METHOD, mem_mb=3000)
def volatility(s: Settings) -> Job:
    """How much of aggregate volatility comes from shocks to individual firms.

    Sales growth is split into sector-destination and firm shocks, and each kind is added up with sales weights.
    """
    return Job("steps.decompose:headline", panel=ingest_panel(s), method=_method(s))


@rules.rule(mem_mb=2000)
def synthetic_panel(s: Settings) -> Job:
    """Generate firms' sales by destination from 1990 to 2007, with entry, exit and known shocks."""
    return Job("steps.synthetic_panel:generate", synthetic="firm panel", firms=s.synthetic.firms, seed=s.seed)


@rules.rule(PANEL, ingests=True, mem_mb=4000, parallel=True)
def ingest_panel(s: Settings) -> Job:
    """Read and clean a panel of firms' sales, and merge any customs records, with a ledger of every row."""
    v = s.volatility
    if v.customs and not v.panel:
        raise InputError("Customs records need the panel of the same firms' total sales. Name it with --panel.")
    return Job(
        "steps.ingest:ingest",
        confidential=True,
        panel=in_file(v.panel, v.tables.panel) if v.panel else generated(synthetic_panel(s), "panel"),
        customs=v.customs and in_file(v.customs, v.tables.customs),
        sector_map=v.sector_map and in_file(v.sector_map),
        sample=_sample(s),
        home=s.world.home if v.panel else "FRA",
    )


@rules.rule(PANEL, mem_mb=4000)
def volatility_variants(s: Settings) -> Job:
    """Decompose volatility for each subset of sales and each variant of the method."""
    v = s.volatility
    return Job(
        "steps.decompose:variants",
        panel=ingest_panel(s),
        trim=v.trim,
        characteristics=v.characteristics,
        lags=v.lags,
    )


@rules.exhibit(METHOD)
def volatility_over_time(s: Settings) -> Job:
    """Volatility and its components with each year's weights, and 95% intervals."""
    return Job("exhibits.figures:over_time", result=volatility(s))


@rules.exhibit(METHOD)
def volatility_growth(s: Settings) -> Job:
    """Aggregate growth by margin and by kind of shock."""
    return Job("exhibits.figures:growth", result=volatility(s))


@rules.exhibit(METHOD, mem_mb=3000)
def volatility_shocks(s: Settings) -> Job:
    """The sector-destination shocks and firm shocks themselves, with summary statistics."""
    return Job("steps.decompose:shocks", panel=ingest_panel(s), method=_method(s))


@rules.exhibit(PANEL)
def volatility_table_s1(s: Settings) -> Job:
    """Table S.I: the intensive and extensive margins of aggregate volatility."""
    return Job("exhibits.tables:margins", variants=volatility_variants(s))


@rules.exhibit(PANEL)
def volatility_moving_weights(s: Settings) -> Job:
    """Appendix B: volatility when weights move from year to year."""
    return Job("exhibits.tables:moving_weights", variants=volatility_variants(s))


@rules.exhibit(PANEL)
def volatility_robustness(s: Settings) -> Job:
    """Subsets of sales, heterogeneous responses, growth over several years, and no trimming."""
    return Job("exhibits.tables:robustness", variants=volatility_variants(s))


@rules.exhibit(METHOD)
def volatility_direct_link(s: Settings) -> Job:
    """DIRECT and LINK over time: large firms' own shocks, and the comovement between firms."""
    return Job("exhibits.figures:direct_and_link", result=volatility(s))


@rules.exhibit(METHOD)
def volatility_sectors(s: Settings) -> Job:
    """DIRECT and LINK by sector."""
    return Job("exhibits.tables:sectors", result=volatility(s))


@rules.exhibit(METHOD)
def volatility_sector_pairs(s: Settings) -> Job:
    """LINK for each pair of sectors."""
    return Job("exhibits.figures:sector_pairs", result=volatility(s))


@rules.exhibit(METHOD | WORLD_FLAGS)
def volatility_input_output(s: Settings) -> Job:
    """Appendix E: LINK between sectors against the strength of their input-output linkages."""
    return Job(
        "exhibits.input_output:compare",
        result=volatility(s),
        world=ingest_world(s),
        home=s.world.home,
        classification=_sample(s).classification,
        activity_map=s.firms.activity_map and in_file(s.firms.activity_map),
    )


@rules.exhibit()
def volatility_markups(s: Settings) -> Job:
    """Appendix F: with variable markups, productive firms respond less to a common cost shock."""
    return Job("exhibits.figures:markups", example=s.volatility.markups)


def _method(s: Settings) -> Method:
    return Method(**{name: getattr(s.volatility, name) for name in Method.model_fields})


def _sample(s: Settings) -> Sample:
    """The user's sample, but for what is known of the synthetic panel's codes."""
    known = {} if s.volatility.panel else {"classification": "isic3", "home_market": None}
    return s.volatility.sample.model_copy(update=known)

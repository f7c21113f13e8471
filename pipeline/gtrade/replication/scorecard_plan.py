"""Plan the scorecard: every exhibit, and which data each of them reads."""

from gtrade.papers.data.rules import ingest_world
from gtrade.papers.shocks.rules import ingest_gdp, ingest_tfp
from gtrade.replication.papers import PAPERS
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job, with_ancestors


def plan_scorecard(s: Settings) -> Job:
    exhibits = {paper.name: {rule.name: rule(s) for rule in paper.exhibits} for paper in PAPERS}
    sources = {
        rule: _sources(job)
        for paper, jobs in exhibits.items()
        if paper not in s.scorecard.papers_data
        for rule, job in jobs.items()
    }
    public = {rule.name: rule(s) for rule in (ingest_world, ingest_tfp, ingest_gdp)}
    return Job("steps.scorecard:score", exhibits=exhibits, sources=sources, public=public, home=s.world.home)


def _sources(exhibit: Job) -> list[str]:
    """The rules behind an exhibit that read a user's file. A world table may be a download instead."""
    return sorted({job.rule for job in with_ancestors([exhibit]) if job.files or job.rule == ingest_world.name})

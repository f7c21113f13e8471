"""Rules that span the papers."""

from gtrade.plan.papers import PAPERS
from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet

rules = RuleSet("report", "All papers")


@rules.rule({"--model": "estimate.model", "--moments": "estimate.moments"})
def estimate(s: Settings) -> Job:
    """Estimate a model by matching moments, with standard errors."""
    model = s.estimate.model
    if s.estimate.moments is not None:
        s = s.updated({f"{model}.moments": s.estimate.moments})
    return next(rule for paper in PAPERS for rule in paper.rules if rule.name == f"estimate_{model}")(s)

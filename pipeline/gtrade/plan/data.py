"""Rules that generate or read the world table and the firms, and harmonise them."""

from gtrade.settings.root import Settings
from gtrade.workflow.jobs import Job
from gtrade.workflow.rules import RuleSet

rules = RuleSet("data", "World table and firms")


@rules.rule()
def synthetic_world(s: Settings) -> Job:
    """Generate a balanced world table of 41 regions by 35 sectors."""
    return Job("data.synthetic_world:generate", synthetic="world table", seed=s.seed)

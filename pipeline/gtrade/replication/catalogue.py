"""Every rule, by name."""

from gtrade.replication.rules import RULE_SETS as RULE_SETS
from gtrade.workflow.rules import Rule, rule_named

RULES = {rule.name: rule for rule_set in RULE_SETS for rule in rule_set.rules}


def find_rule(name: str) -> Rule:
    """The rule with this name, written with hyphens or underscores."""
    return rule_named(name, RULE_SETS)

"""Every rule, by name."""

from gtrade.errors import InputError, suggest
from gtrade.plan import data, report
from gtrade.plan.papers import PAPERS
from gtrade.workflow.rules import Rule

RULE_SETS = [report.rules, data.rules, *PAPERS]
RULES = {rule.name: rule for rule_set in RULE_SETS for rule in rule_set.rules}


def find_rule(name: str) -> Rule:
    """The rule with this name, written with hyphens or underscores."""
    try:
        return RULES[name.replace("-", "_")]
    except KeyError:
        commands = [rule.command for rule in RULES.values()]
        raise InputError(f"There is no rule {name!r}. {suggest(name, commands)}") from None

"""Rules of the matching model."""

from gtrade.workflow.rules import RuleSet

rules = RuleSet("matching", "Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)")

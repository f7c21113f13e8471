"""Rules of the volatility model."""

from gtrade.workflow.rules import RuleSet

rules = RuleSet(
    "volatility", "Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)"
)

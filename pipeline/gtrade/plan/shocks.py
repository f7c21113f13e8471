"""Rules of the shocks model."""

from gtrade.workflow.rules import RuleSet

rules = RuleSet("shocks", "Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)")

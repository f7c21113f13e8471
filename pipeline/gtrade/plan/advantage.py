"""Rules of the advantage model."""

from gtrade.workflow.rules import RuleSet

rules = RuleSet("advantage", "Granular Comparative Advantage (Gaubert and Itskhoki 2016)")

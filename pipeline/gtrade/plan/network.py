"""Rules of the network model."""

from gtrade.workflow.rules import RuleSet

rules = RuleSet("network", "Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)")

"""The five papers, in the order of the report."""

from gtrade.plan import advantage, matching, network, shocks, volatility

PAPERS = [shocks.rules, volatility.rules, advantage.rules, network.rules, matching.rules]

"""The five papers, in the order of the report."""

from gtrade.papers.advantage.rules import rules as advantage
from gtrade.papers.matching.rules import rules as matching
from gtrade.papers.network.rules import rules as network
from gtrade.papers.shocks.rules import rules as shocks
from gtrade.papers.volatility.rules import rules as volatility

PAPERS = [shocks, volatility, advantage, network, matching]

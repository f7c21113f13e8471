"""Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)."""


exhibit_rules("volatility")

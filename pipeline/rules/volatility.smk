"""Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)."""

add_rule("synthetic_panel", mem_mb=2000)
add_rule("ingest_panel", mem_mb=4000, threads=PARALLEL)
add_rule("volatility", mem_mb=3000)
add_rule("volatility_variants", mem_mb=4000)
add_rule("volatility_shocks", mem_mb=3000)
exhibit_rules("volatility")

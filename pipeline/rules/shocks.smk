"""Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022).

A batch of solves takes one thread, so that several batches run side by side.
"""

add_rule("calibrate", mem_mb=1500, threads=PARALLEL)
add_rule("counterfactual", mem_mb=1500, threads=PARALLEL)
add_rule("world_shocks", mem_mb=1500)
add_rule("robust_shocks", mem_mb=2000)
add_rule("country_shocks", mem_mb=2000)
add_rule("firm_elasticities", mem_mb=2000)
add_rule("firm_influence", mem_mb=2000)
add_rule("sweep", mem_mb=500)
add_rule("synthetic_growth", mem_mb=500)
add_rule("ingest_tfp", mem_mb=1000)
add_rule("ingest_gdp", mem_mb=1000)
add_rule("synthetic_trade_panel", mem_mb=2000)
add_rule("ingest_trade_panel", mem_mb=3000)
add_rule("size_regressions", mem_mb=2500)
exhibit_rules("shocks")

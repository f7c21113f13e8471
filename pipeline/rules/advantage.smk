"""Granular Comparative Advantage (Gaubert and Itskhoki 2016)."""

add_rule("advantage", mem_mb=1200)
add_rule("synthetic_industries", mem_mb=800)
add_rule("ingest_industries", mem_mb=2000)
add_rule("advantage_moments", mem_mb=800)
add_rule("advantage_targets", mem_mb=1200)
add_rule("advantage_experiments", mem_mb=1500)
add_rule("advantage_dynamics", mem_mb=2000)
add_rule("advantage_paths", mem_mb=1200)
add_rule("advantage_shutdown", mem_mb=1200)
estimation_rules("advantage", mem_mb=1200)
exhibit_rules("advantage")

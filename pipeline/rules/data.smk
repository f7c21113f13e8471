"""The world table and the firms: generated or read, then harmonised."""

add_rule("synthetic_world", mem_mb=1000)
add_rule("ingest_world", mem_mb=2000)
add_rule("synthetic_firms", mem_mb=1500)
add_rule("ingest_firms", mem_mb=4000, threads=PARALLEL)
add_rule("scan_firms", mem_mb=4000)
add_rule("harmonise", mem_mb=1500)

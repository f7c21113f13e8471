"""Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)."""

add_rule("synthetic_network", mem_mb=2000)
add_rule("ingest_network", mem_mb=2500, threads=PARALLEL)
add_rule("network", mem_mb=1500)
add_rule("network_exposure", mem_mb=1500)
add_rule("network_scenarios", mem_mb=1500)
add_rule("ordering", mem_mb=2000)
add_rule("network_moments", mem_mb=1500)
add_rule("network_formation", mem_mb=3500)
estimation_rules("network", mem_mb=3000)
exhibit_rules("network")

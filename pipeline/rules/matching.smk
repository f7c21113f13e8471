"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""

add_rule("synthetic_trade_shares", mem_mb=1000)
add_rule("ingest_trade_shares", mem_mb=1000)
add_rule("matching", mem_mb=1000)
add_rule("synthetic_transactions", mem_mb=2000)
add_rule("ingest_transactions", mem_mb=3000)
add_rule("matching_facts", mem_mb=2000)
estimation_rules("matching", mem_mb=1000)
exhibit_rules("matching")

"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""


rule synthetic_trade_shares:
    input:
        needs("synthetic_trade_shares"),
    output:
        "synthetic_trade_shares/{key}/manifest.json",
    log:
        "logs/synthetic_trade_shares/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP


rule ingest_trade_shares:
    input:
        needs("ingest_trade_shares"),
    output:
        "ingest_trade_shares/{key}/manifest.json",
    log:
        "logs/ingest_trade_shares/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP


rule matching:
    input:
        needs("matching"),
    output:
        "matching/{key}/manifest.json",
    log:
        "logs/matching/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP


rule synthetic_transactions:
    input:
        needs("synthetic_transactions"),
    output:
        "synthetic_transactions/{key}/manifest.json",
    log:
        "logs/synthetic_transactions/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule ingest_transactions:
    input:
        needs("ingest_transactions"),
    output:
        "ingest_transactions/{key}/manifest.json",
    log:
        "logs/ingest_transactions/{key}.log",
    threads: 1
    resources:
        mem_mb=3000,
    shell:
        STEP


rule matching_facts:
    input:
        needs("matching_facts"),
    output:
        "matching_facts/{key}/manifest.json",
    log:
        "logs/matching_facts/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


estimation_rules("matching", mem_mb=1000)
exhibit_rules("matching")

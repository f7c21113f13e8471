"""Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)."""


rule synthetic_panel:
    input:
        needs("synthetic_panel"),
    output:
        "synthetic_panel/{key}/manifest.json",
    log:
        "logs/synthetic_panel/{key}.log",
    resources:
        mem_mb=2000,
    shell:
        STEP


rule ingest_panel:
    input:
        needs("ingest_panel"),
    output:
        "ingest_panel/{key}/manifest.json",
    log:
        "logs/ingest_panel/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=4000,
    shell:
        STEP


rule volatility:
    input:
        needs("volatility"),
    output:
        "volatility/{key}/manifest.json",
    log:
        "logs/volatility/{key}.log",
    resources:
        mem_mb=3000,
    shell:
        STEP


add_rule("volatility_variants", mem_mb=4000)
add_rule("volatility_shocks", mem_mb=3000)
exhibit_rules("volatility")

"""Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022).

A batch of solves takes one thread, so that several batches run side by side.
"""


rule calibrate:
    input:
        needs("calibrate"),
    output:
        "calibrate/{key}/manifest.json",
    log:
        "logs/calibrate/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=1500,
    shell:
        STEP


rule counterfactual:
    input:
        needs("counterfactual"),
    output:
        "counterfactual/{key}/manifest.json",
    log:
        "logs/counterfactual/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=1500,
    shell:
        STEP


rule world_shocks:
    input:
        needs("world_shocks"),
    output:
        "world_shocks/{key}/manifest.json",
    log:
        "logs/world_shocks/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule robust_shocks:
    input:
        needs("robust_shocks"),
    output:
        "robust_shocks/{key}/manifest.json",
    log:
        "logs/robust_shocks/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule country_shocks:
    input:
        needs("country_shocks"),
    output:
        "country_shocks/{key}/manifest.json",
    log:
        "logs/country_shocks/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule firm_elasticities:
    input:
        needs("firm_elasticities"),
    output:
        "firm_elasticities/{key}/manifest.json",
    log:
        "logs/firm_elasticities/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule firm_influence:
    input:
        needs("firm_influence"),
    output:
        "firm_influence/{key}/manifest.json",
    log:
        "logs/firm_influence/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule sweep:
    input:
        needs("sweep"),
    output:
        "sweep/{key}/manifest.json",
    log:
        "logs/sweep/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
    shell:
        STEP


rule synthetic_growth:
    input:
        needs("synthetic_growth"),
    output:
        "synthetic_growth/{key}/manifest.json",
    log:
        "logs/synthetic_growth/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
    shell:
        STEP


rule ingest_tfp:
    input:
        needs("ingest_tfp"),
    output:
        "ingest_tfp/{key}/manifest.json",
    log:
        "logs/ingest_tfp/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP


rule ingest_gdp:
    input:
        needs("ingest_gdp"),
    output:
        "ingest_gdp/{key}/manifest.json",
    log:
        "logs/ingest_gdp/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP


rule synthetic_trade_panel:
    input:
        needs("synthetic_trade_panel"),
    output:
        "synthetic_trade_panel/{key}/manifest.json",
    log:
        "logs/synthetic_trade_panel/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule ingest_trade_panel:
    input:
        needs("ingest_trade_panel"),
    output:
        "ingest_trade_panel/{key}/manifest.json",
    log:
        "logs/ingest_trade_panel/{key}.log",
    threads: 1
    resources:
        mem_mb=3000,
    shell:
        STEP


rule size_regressions:
    input:
        needs("size_regressions"),
    output:
        "size_regressions/{key}/manifest.json",
    log:
        "logs/size_regressions/{key}.log",
    threads: 1
    resources:
        mem_mb=2500,
    shell:
        STEP


exhibit_rules("shocks")

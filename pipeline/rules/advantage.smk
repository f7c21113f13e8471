"""Granular Comparative Advantage (Gaubert and Itskhoki 2016)."""


rule advantage:
    input:
        needs("advantage"),
    output:
        "advantage/{key}/manifest.json",
    log:
        "logs/advantage/{key}.log",
    threads: 1
    resources:
        mem_mb=1200,
    shell:
        STEP


rule advantage_synthetic:
    input:
        needs("advantage_synthetic"),
    output:
        "advantage_synthetic/{key}/manifest.json",
    log:
        "logs/advantage_synthetic/{key}.log",
    threads: 1
    resources:
        mem_mb=800,
    shell:
        STEP


rule advantage_ingest:
    input:
        needs("advantage_ingest"),
    output:
        "advantage_ingest/{key}/manifest.json",
    log:
        "logs/advantage_ingest/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule advantage_moments:
    input:
        needs("advantage_moments"),
    output:
        "advantage_moments/{key}/manifest.json",
    log:
        "logs/advantage_moments/{key}.log",
    threads: 1
    resources:
        mem_mb=800,
    shell:
        STEP


rule advantage_targets:
    input:
        needs("advantage_targets"),
    output:
        "advantage_targets/{key}/manifest.json",
    log:
        "logs/advantage_targets/{key}.log",
    threads: 1
    resources:
        mem_mb=1200,
    shell:
        STEP


rule advantage_experiments:
    input:
        needs("advantage_experiments"),
    output:
        "advantage_experiments/{key}/manifest.json",
    log:
        "logs/advantage_experiments/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule advantage_dynamics:
    input:
        needs("advantage_dynamics"),
    output:
        "advantage_dynamics/{key}/manifest.json",
    log:
        "logs/advantage_dynamics/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule advantage_paths:
    input:
        needs("advantage_paths"),
    output:
        "advantage_paths/{key}/manifest.json",
    log:
        "logs/advantage_paths/{key}.log",
    threads: 1
    resources:
        mem_mb=1200,
    shell:
        STEP


rule advantage_shutdown:
    input:
        needs("advantage_shutdown"),
    output:
        "advantage_shutdown/{key}/manifest.json",
    log:
        "logs/advantage_shutdown/{key}.log",
    threads: 1
    resources:
        mem_mb=1200,
    shell:
        STEP


estimation_rules("advantage", 1200)
exhibit_rules("advantage")

"""The world table and the firms: generated or read, then harmonised."""


rule synthetic_world:
    input:
        needs("synthetic_world"),
    output:
        "synthetic_world/{key}/manifest.json",
    log:
        "logs/synthetic_world/{key}.log",
    resources:
        mem_mb=1000,
    shell:
        STEP


rule ingest_world:
    input:
        needs("ingest_world"),
    output:
        "ingest_world/{key}/manifest.json",
    log:
        "logs/ingest_world/{key}.log",
    resources:
        mem_mb=2000,
    shell:
        STEP


rule synthetic_firms:
    input:
        needs("synthetic_firms"),
    output:
        "synthetic_firms/{key}/manifest.json",
    log:
        "logs/synthetic_firms/{key}.log",
    resources:
        mem_mb=1500,
    shell:
        STEP


rule ingest_firms:
    input:
        needs("ingest_firms"),
    output:
        "ingest_firms/{key}/manifest.json",
    log:
        "logs/ingest_firms/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=4000,
    shell:
        STEP


add_rule("scan_firms", mem_mb=4000)


rule harmonise:
    input:
        needs("harmonise"),
    output:
        "harmonise/{key}/manifest.json",
    log:
        "logs/harmonise/{key}.log",
    resources:
        mem_mb=1500,
    shell:
        STEP

"""Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)."""


rule synthetic_network:
    input:
        needs("synthetic_network"),
    output:
        "synthetic_network/{key}/manifest.json",
    log:
        "logs/synthetic_network/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule ingest_network:
    input:
        needs("ingest_network"),
    output:
        "ingest_network/{key}/manifest.json",
    log:
        "logs/ingest_network/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=2500,
    shell:
        STEP


rule network:
    input:
        needs("network"),
    output:
        "network/{key}/manifest.json",
    log:
        "logs/network/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule network_exposure:
    input:
        needs("network_exposure"),
    output:
        "network_exposure/{key}/manifest.json",
    log:
        "logs/network_exposure/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule network_scenarios:
    input:
        needs("network_scenarios"),
    output:
        "network_scenarios/{key}/manifest.json",
    log:
        "logs/network_scenarios/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule ordering:
    input:
        needs("ordering"),
    output:
        "ordering/{key}/manifest.json",
    log:
        "logs/ordering/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule network_moments:
    input:
        needs("network_moments"),
    output:
        "network_moments/{key}/manifest.json",
    log:
        "logs/network_moments/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    shell:
        STEP


rule network_formation:
    input:
        needs("network_formation"),
    output:
        "network_formation/{key}/manifest.json",
    log:
        "logs/network_formation/{key}.log",
    threads: 1
    resources:
        mem_mb=3500,
    shell:
        STEP


estimation_rules("network", 3000)
exhibit_rules("network")

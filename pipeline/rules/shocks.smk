"""Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)."""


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


exhibit_rules("shocks")

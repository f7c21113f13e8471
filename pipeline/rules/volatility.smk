"""Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014).

Edit gtrade/papers/volatility/rules.py, not this file, which `python -m gtrade.replication.renew` writes.
"""


rule volatility:
    """How much of aggregate volatility comes from shocks to individual firms."""
    input:
        panel=planned("ingest_panel"),
    output:
        "volatility/{key}/manifest.json",
    log:
        "logs/volatility/{key}.log",
    threads: 1
    resources:
        mem_mb=3000,
    run:
        run_job(output[0], threads)


rule synthetic_panel:
    """Generate firms' sales by destination from 1990 to 2007, with entry, exit and known shocks."""
    output:
        "synthetic_panel/{key}/manifest.json",
    log:
        "logs/synthetic_panel/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule ingest_panel:
    """Read and clean a panel of firms' sales, and merge any customs records, with a ledger of every row."""
    input:
        panel=planned("synthetic_panel"),
    output:
        "ingest_panel/{key}/manifest.json",
    log:
        "logs/ingest_panel/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=4000,
    run:
        run_job(output[0], threads)


rule volatility_variants:
    """Decompose volatility for each subset of sales and each variant of the method."""
    input:
        panel=planned("ingest_panel"),
    output:
        "volatility_variants/{key}/manifest.json",
    log:
        "logs/volatility_variants/{key}.log",
    threads: 1
    resources:
        mem_mb=4000,
    run:
        run_job(output[0], threads)


rule volatility_over_time:
    """Volatility and its components with each year's weights, and 95% intervals."""
    input:
        result=planned("volatility"),
    output:
        "volatility_over_time/{key}/manifest.json",
    log:
        "logs/volatility_over_time/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_growth:
    """Aggregate growth by margin and by kind of shock."""
    input:
        result=planned("volatility"),
    output:
        "volatility_growth/{key}/manifest.json",
    log:
        "logs/volatility_growth/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_shocks:
    """The sector-destination shocks and firm shocks themselves, with summary statistics."""
    input:
        panel=planned("ingest_panel"),
    output:
        "volatility_shocks/{key}/manifest.json",
    log:
        "logs/volatility_shocks/{key}.log",
    threads: 1
    resources:
        mem_mb=3000,
    run:
        run_job(output[0], threads)


rule volatility_table_s1:
    """Table S.I: the intensive and extensive margins of aggregate volatility."""
    input:
        variants=planned("volatility_variants"),
    output:
        "volatility_table_s1/{key}/manifest.json",
    log:
        "logs/volatility_table_s1/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_moving_weights:
    """Appendix B: volatility when weights move from year to year."""
    input:
        variants=planned("volatility_variants"),
    output:
        "volatility_moving_weights/{key}/manifest.json",
    log:
        "logs/volatility_moving_weights/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_robustness:
    """Subsets of sales, heterogeneous responses, growth over several years, and no trimming."""
    input:
        variants=planned("volatility_variants"),
    output:
        "volatility_robustness/{key}/manifest.json",
    log:
        "logs/volatility_robustness/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_direct_link:
    """DIRECT and LINK over time: large firms' own shocks, and the comovement between firms."""
    input:
        result=planned("volatility"),
    output:
        "volatility_direct_link/{key}/manifest.json",
    log:
        "logs/volatility_direct_link/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_sectors:
    """DIRECT and LINK by sector."""
    input:
        result=planned("volatility"),
    output:
        "volatility_sectors/{key}/manifest.json",
    log:
        "logs/volatility_sectors/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_sector_pairs:
    """LINK for each pair of sectors."""
    input:
        result=planned("volatility"),
    output:
        "volatility_sector_pairs/{key}/manifest.json",
    log:
        "logs/volatility_sector_pairs/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_input_output:
    """Appendix E: LINK between sectors against the strength of their input-output linkages."""
    input:
        result=planned("volatility"),
        world=planned("ingest_world"),
    output:
        "volatility_input_output/{key}/manifest.json",
    log:
        "logs/volatility_input_output/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule volatility_markups:
    """Appendix F: with variable markups, productive firms respond less to a common cost shock."""
    output:
        "volatility_markups/{key}/manifest.json",
    log:
        "logs/volatility_markups/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)

"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018).

Edit gtrade/papers/matching/rules.py, not this file, which `python -m gtrade.replication.renew` writes.
"""


rule matching:
    """Trade, labour shares and real wages after a change in iceberg costs or matching frictions."""
    input:
        before=planned("ingest_trade_shares"),
    output:
        "matching/{key}/manifest.json",
    log:
        "logs/matching/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule matching_margins:
    """Lower iceberg costs against easier matching: the same trade, by different exporters."""
    input:
        before=planned("ingest_trade_shares"),
    output:
        "matching_margins/{key}/manifest.json",
    log:
        "logs/matching_margins/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule synthetic_trade_shares:
    """Generate trade shares among 25 European countries."""
    output:
        "synthetic_trade_shares/{key}/manifest.json",
    log:
        "logs/synthetic_trade_shares/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule ingest_trade_shares:
    """Read and check the trade shares, and any value-added shares."""
    input:
        shares=planned("synthetic_trade_shares"),
    output:
        "ingest_trade_shares/{key}/manifest.json",
    log:
        "logs/ingest_trade_shares/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule synthetic_transactions:
    """Simulate French exporters' sales to their buyers in 24 countries, meeting by meeting."""
    output:
        "synthetic_transactions/{key}/manifest.json",
    log:
        "logs/synthetic_transactions/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule ingest_transactions:
    """Read seller-buyer transactions, and add them up to relationships."""
    input:
        transactions=planned("synthetic_transactions"),
        destinations=planned("synthetic_transactions"),
        producers=planned("synthetic_transactions"),
    output:
        "ingest_transactions/{key}/manifest.json",
    log:
        "logs/ingest_transactions/{key}.log",
    threads: 1
    resources:
        mem_mb=3000,
    run:
        run_job(output[0], threads)


rule matching_facts:
    """Section 2: exporters, buyers and relationships in each destination."""
    input:
        records=planned("ingest_transactions"),
    output:
        "matching_facts/{key}/manifest.json",
    log:
        "logs/matching_facts/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_table_1:
    """Table 1: exporters, relationships and buyers per exporter against market size and market share."""
    input:
        facts=planned("matching_facts"),
    output:
        "matching_table_1/{key}/manifest.json",
    log:
        "logs/matching_table_1/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule search_matching:
    """Try quasi-random parameters, to find where the estimation should start."""
    input:
        problem=planned("matching_facts"),
    output:
        "search_matching/{key}/manifest.json",
    log:
        "logs/search_matching/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule start_matching:
    """Run one local search of the estimation."""
    input:
        problem=planned("matching_facts"),
        searched=planned("search_matching"),
    output:
        "start_matching/{key}/manifest.json",
    log:
        "logs/start_matching/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule bootstrap_matching:
    """Estimate again on one bootstrap sample."""
    input:
        problem=planned("matching_facts"),
        starts=planned("start_matching"),
    output:
        "bootstrap_matching/{key}/manifest.json",
    log:
        "logs/bootstrap_matching/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule estimate_matching:
    """Estimates, standard errors and fit."""
    input:
        problem=planned("matching_facts"),
        starts=planned("start_matching"),
        bootstrap_matching=planned("bootstrap_matching"),
    output:
        "estimate_matching/{key}/manifest.json",
    log:
        "logs/estimate_matching/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule matching_fit:
    """Section 6: the main estimates, and the model's counterpart of every fact."""
    input:
        estimand=planned("matching_facts"),
        estimate=planned("estimate_matching"),
    output:
        "matching_fit/{key}/manifest.json",
    log:
        "logs/matching_fit/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_1:
    """Figure 1: exporters and market size."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_1/{key}/manifest.json",
    log:
        "logs/matching_figure_1/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_2:
    """Figure 2: relationships and market size."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_2/{key}/manifest.json",
    log:
        "logs/matching_figure_2/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_3:
    """Figure 3: buyers per exporter."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_3/{key}/manifest.json",
    log:
        "logs/matching_figure_3/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_4:
    """Figure 4: sellers per buyer."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_4/{key}/manifest.json",
    log:
        "logs/matching_figure_4/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_5:
    """Figure 5: the distribution of labour's share in production costs."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_5/{key}/manifest.json",
    log:
        "logs/matching_figure_5/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_6:
    """Figure 6: the ease of matching and market share."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_6/{key}/manifest.json",
    log:
        "logs/matching_figure_6/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_7:
    """Figure 7: the distribution of subtasks per task."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_7/{key}/manifest.json",
    log:
        "logs/matching_figure_7/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule matching_figure_8:
    """Figure 8: sales per buyer of exporters that also sell elsewhere."""
    input:
        fit=planned("matching_fit"),
    output:
        "matching_figure_8/{key}/manifest.json",
    log:
        "logs/matching_figure_8/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)

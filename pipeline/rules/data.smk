"""World table and firms.

Edit gtrade/papers/data/rules.py, not this file, which `python -m gtrade.replication.renew` writes.
"""


rule synthetic_world:
    """Generate a balanced world table of 41 regions by 35 sectors."""
    output:
        "synthetic_world/{key}/manifest.json",
    log:
        "logs/synthetic_world/{key}.log",
    threads: 1
    resources:
        mem_mb=1000,
    run:
        run_job(output[0], threads)


rule ingest_world:
    """Read a world table in any supported layout."""
    input:
        source=planned("synthetic_world"),
    output:
        "ingest_world/{key}/manifest.json",
    log:
        "logs/ingest_world/{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    run:
        run_job(output[0], threads)


rule synthetic_firms:
    """Generate firms and their customs records, for the world table and home country in use."""
    input:
        world=planned("ingest_world"),
    output:
        "synthetic_firms/{key}/manifest.json",
    log:
        "logs/synthetic_firms/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    run:
        run_job(output[0], threads)


rule ingest_firms:
    """Read, clean and classify firms and their customs records, with a ledger of every row."""
    input:
        world=planned("ingest_world"),
        tables=planned("synthetic_firms"),
    output:
        "ingest_firms/{key}/manifest.json",
    log:
        "logs/ingest_firms/{key}.log",
    threads: PARALLEL
    resources:
        mem_mb=4000,
    run:
        run_job(output[0], threads)


rule scan_firms:
    """Read the tables of firms and customs records for faults in their cells, without a world table."""
    output:
        "scan_firms/{key}/manifest.json",
    log:
        "logs/scan_firms/{key}.log",
    threads: 1
    resources:
        mem_mb=4000,
    run:
        run_job(output[0], threads)


rule harmonise:
    """Make the world table and the firms agree on sectors, tradables and trade totals."""
    input:
        world=planned("ingest_world"),
        firms=planned("ingest_firms"),
    output:
        "harmonise/{key}/manifest.json",
    log:
        "logs/harmonise/{key}.log",
    threads: 1
    resources:
        mem_mb=1500,
    run:
        run_job(output[0], threads)

"""Plan the run, and define what all rules share."""

import sys
from pathlib import Path

from gtrade.errors import GtradeError
from gtrade.plan.catalogue import RULE_SETS, find_rule
from gtrade.settings.root import load_settings
from gtrade.workflow.processes import run_job
from gtrade.workflow.run import plan_run

try:
    SETTINGS = load_settings(changes={key: value for key, value in config.items() if key not in ("target", "out")})
    TARGETS = config.get("target", "all")
    RUN = plan_run(
        map(find_rule, [TARGETS] if isinstance(TARGETS, str) else TARGETS),
        SETTINGS,
        Path(config.get("out", "results")),
    )
    # Cluster jobs parse this file too, while the main process holds the lock.
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        LOCK = RUN.lock()
        RUN.prepare()
except GtradeError as error:
    print(error, file=sys.stderr)
    sys.exit(error.exit_status)

PARALLEL = SETTINGS.threads


onstart:
    # Snakemake may be forced to build again what is built.
    if workflow.dag_settings.forceall or workflow.dag_settings.forcerun or workflow.dag_settings.forcetargets:
        for job in RUN.jobs.values():
            RUN.write_order(job)


wildcard_constraints:
    key="[0-9a-f]+",


def add_rule(name, mem_mb, threads=1):
    """Every rule has this form. Keys, not dates, say whether an input is current, so inputs are `ancient`."""

    rule:
        name:
            name
        input:
            lambda wildcards: [ancient(job.manifest) for job in RUN.jobs[f"{name}/{wildcards.key}"].inputs.values()],
        output:
            f"{name}/{{key}}/manifest.json",
        log:
            f"logs/{name}/{{key}}.log",
        threads: threads
        resources:
            mem_mb=mem_mb,
        run:
            run_job(output[0], threads)


def estimation_rules(model, mem_mb):
    """The search, the local searches, the bootstrap draws and the estimate. Many run at once, a core each."""
    add_rule(f"search_{model}", mem_mb, PARALLEL)
    add_rule(f"start_{model}", mem_mb)
    add_rule(f"bootstrap_{model}", mem_mb)
    add_rule(f"estimate_{model}", mem_mb, PARALLEL)


def exhibit_rules(paper, mem_mb=2000):
    """A one-thread rule for each of the paper's exhibits that has no rule yet."""
    for exhibit in next(rule_set for rule_set in RULE_SETS if rule_set.name == paper).exhibits:
        if not workflow.is_rule(exhibit.name):
            add_rule(exhibit.name, mem_mb)

"""Plan the run, and define what all rules share."""

import sys

from gtrade.errors import GtradeError
from gtrade.replication.catalogue import find_rule
from gtrade.workflow.machine import usable_memory_mb
from gtrade.workflow.processes import run_job
from gtrade.workflow.run import plan_run
from gtrade.workflow.snakemake_config import read_request

try:
    ASKED = read_request(workflow.config_settings.configfiles, workflow.config_settings.config)
    RUN = plan_run(map(find_rule, ASKED.targets), ASKED.settings, ASKED.out)
    # Cluster jobs parse this file too, while the main process holds the lock.
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        LOCK = RUN.lock()
        RUN.refuse_stops()
        RUN.forget_damaged()
except GtradeError as error:
    print(error, file=sys.stderr)
    sys.exit(error.exit_status)

PARALLEL = ASKED.settings.threads
JOBS = {job.key: job for job in RUN.jobs.values()}

# Only a cluster needs a number of jobs. Without one, all jobs share this machine's memory.
if workflow.nodes is None and "mem_mb" not in workflow.global_resources:
    workflow.register_resource("mem_mb", usable_memory_mb())


onstart:
    # Not sooner: --summary and the like parse this file too, and must leave the logs of failed jobs.
    RUN.prepare()
    if workflow.dag_settings.forceall or workflow.dag_settings.forcerun or workflow.dag_settings.forcetargets:
        for job in RUN.jobs.values():
            RUN.write_order(job)


onsuccess:
    RUN.record()
    for notice in RUN.warnings():
        print(f"Warning: {notice}", file=sys.stderr)


wildcard_constraints:
    key="[0-9a-f]+",


def planned(*rules):
    """A job's inputs from these rules, or from any. Keys, not dates, say whether one is current, hence `ancient`."""

    def manifests(wildcards):
        inputs = JOBS[wildcards.key].inputs.values()
        return [ancient(path) for path in dict.fromkeys(job.manifest for job in inputs if job.rule in rules or not rules)]

    return manifests

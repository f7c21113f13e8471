"""`python -m gtrade.workflow "MODULE MODULE" ARGUMENTS` is Snakemake, with the jobs' modules imported meanwhile."""

import atexit
import os
import sys

from gtrade.workflow.processes import preload

if __name__ == "__main__":
    preload(sys.argv.pop(1).split())
    from snakemake.cli import main

    try:
        main()
    except SystemExit as stop:
        # An orderly exit would wait a second for an idle thread of Snakemake's.
        atexit._run_exitfuncs()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(1 if stop.code else 0)

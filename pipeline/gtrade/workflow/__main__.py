"""`python -m gtrade.workflow` is `python -m snakemake`, without the second that an idle thread of its takes to end."""

import logging
import os
import sys

from snakemake.cli import main

if __name__ == "__main__":
    try:
        main()
    except SystemExit as stop:
        logging.shutdown()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(1 if stop.code else 0)

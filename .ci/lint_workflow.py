"""`snakemake --lint`, less its wish for a conda environment or container: every rule runs in gtrade's own Python."""

import re
import subprocess
import sys

command = [sys.executable, "-m", "snakemake", "--lint", "--config", f"out={sys.argv[1]}"]
done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
lints = set(re.findall(r"^ +\* (.*)", done.stdout, re.MULTILINE))
if done.returncode and not lints:
    sys.exit(done.stdout)
sys.exit("\n".join(lint for lint in lints if "conda environment or container" not in lint) or 0)

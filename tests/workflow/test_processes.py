"""Jobs' processes, forked or not."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
import json, subprocess, sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from gtrade.workflow.processes import preload, run_job

def status(number):
    Path(f"logs/rule/{number}.job").write_text(json.dumps({"step": "data.ingest_world:ingest", "arguments": {
        "source": {"paths": ["missing.csv"]}, "year": None, "sectors": None, "country_map": None,
        "sector_map": None, "keep": None}}))
    try:
        run_job(f"rule/{number}/manifest.json", 1)
    except subprocess.CalledProcessError as error:
        return error.returncode

Path("logs/rule").mkdir(parents=True)
preload(["gtrade.workflow.execute", "gtrade.papers.data.steps.ingest_world"])
print(*set(ThreadPoolExecutor(8).map(status, range(int(sys.argv[1])))))
"""


@pytest.mark.parametrize(("temporary", "jobs"), [("t", 24), ("too long for a socket " * 5 + "to be made", 2)])
def test_every_job_reports_its_own_exit_status(tmp_path, tmp_path_factory, temporary, jobs):
    environment = os.environ | {"TMPDIR": str(tmp_path_factory.mktemp(temporary))}
    command = [sys.executable, "-c", SCRIPT, str(jobs)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert done.stdout == "2\n", done.stderr
    assert len(list(tmp_path.glob("logs/rule/*.error"))) == jobs

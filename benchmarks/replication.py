"""CPU time of the full replication, against another checkout's: `python -m benchmarks.replication [CHECKOUT]`."""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil


def replicate(checkout: Path, out: Path) -> tuple[float, float, float]:
    """The CPU seconds, wall seconds and peak GB of `gtrade run all` with the code in `checkout`."""
    sources = os.pathsep.join(str(checkout.resolve() / root) for root in ("pipeline", "cli"))
    command = [sys.executable, "-m", "gtrade_cli", "run", "all", "--out", str(out)]
    started, seconds, memory = time.perf_counter(), 0.0, 0
    run = psutil.Popen(command, env=os.environ | {"PYTHONPATH": sources})
    while run.poll() is None:
        # A process that has ended counts among its parent's children.
        with suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            seconds = max(seconds, sum(sum(member.cpu_times()[:4]) for member in family))
            memory = max(memory, sum(member.memory_info().rss for member in family))
        time.sleep(0.2)
    if run.returncode:
        sys.exit(f"The replication failed in {checkout}.")
    return seconds, time.perf_counter() - started, memory / 1e9


if __name__ == "__main__":
    spent = []
    for checkout in [Path(__file__).parents[1], *map(Path, sys.argv[1:])]:
        with tempfile.TemporaryDirectory() as folder:
            spent.append(replicate(checkout, Path(folder)))
        print("{}: {:,.0f} s of CPU in {:,.0f} s, {:.1f} GB".format(checkout, *spent[-1]))
    for other in spent[1:]:
        print(f"CPU time, against the other checkout: {spent[0][0] / other[0]:.0%}")

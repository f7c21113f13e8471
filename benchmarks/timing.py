"""Timing and memory, for ratios measured in one run."""

import subprocess
import time
from collections.abc import Callable, Sequence

import psutil


def best_time(action: Callable[[], object], repeats: int = 3) -> float:
    """The fewest seconds that `action` took. Call it once beforehand if it must compile."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def best_times(*actions: Callable[[], object], rounds: int = 5) -> list[float]:
    """The fewest seconds for each action. They take turns, so that a slow spell of the machine falls on all."""
    seconds = [[best_time(action, 1) for action in actions] for _ in range(rounds)]
    return [min(own) for own in zip(*seconds, strict=True)]


def measure_command(command: Sequence[str]) -> tuple[float, float]:
    """Seconds, and the peak gigabytes resident in the command and all its children together."""
    started, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
            except psutil.Error:
                continue
            time.sleep(0.02)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - started, peak / 1e9


def report(
    what: str, measured: float, unit: str = "", *, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print one figure, and whether it meets its goal."""
    goal = ""
    if at_least is not None:
        goal = f"goal ≥ {at_least:g}: {'met' if measured >= at_least else 'MISSED'}"
    if at_most is not None:
        goal = f"goal ≤ {at_most:g}: {'met' if measured <= at_most else 'MISSED'}"
    print(f"{what:<64}{measured:>10.4g} {unit:<7}{goal}", flush=True)

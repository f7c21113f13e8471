"""Hand a run to Snakemake and follow it."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from gtrade.errors import GtradeError, InputError
from gtrade.settings.root import Settings
from gtrade.shipped import shipped
from gtrade.workflow.run import Run

POLL_SECONDS = 0.25


def launch(
    run: Run,
    targets: list[str],
    settings: Settings,
    *,
    cores: int,
    profile: str | None = None,
    keep_going: bool = False,
    watch: Callable[[], None] = lambda: None,
) -> None:
    """Build the rules named in `targets`, calling `watch` meanwhile. Raise the errors of any failed jobs."""
    with tempfile.TemporaryDirectory(prefix="gtrade-") as scratch:
        # Cluster nodes read the config too, so it goes in the output folder.
        config = run.out / "logs" / f"{Path(scratch).name}.json"
        config.parent.mkdir(parents=True, exist_ok=True)
        values = {**settings.model_dump(mode="json"), "target": targets, "out": str(run.out), "locked": True}
        config.write_text(json.dumps(values), encoding="utf-8")
        command = [sys.executable, "-m", "gtrade.workflow", "--snakefile", str(shipped("Snakefile"))]
        command += ["--configfile", str(config), "--cores", str(cores), "--directory", str(run.out)]
        command += ["--profile", _profile(profile)] if profile else []
        command += ["--keep-going"] if keep_going else []
        transcript = run.out / "logs" / "snakemake.log"
        try:
            status = _follow(command, transcript, Path(scratch), watch)
        finally:
            config.unlink()
    if status != 0 or run.pending():
        raise _failure(run, transcript)


def _profile(name: str) -> str:
    bundled = shipped("config") / "profiles" / name
    folder = bundled if bundled.is_dir() else Path(name).resolve()
    if not folder.is_dir():
        raise InputError(f"{name}: no such Snakemake profile. Give `slurm`, or a folder with a config.yaml.")
    return str(folder)


def _follow(command: list[str], transcript: Path, scratch: Path, watch: Callable[[], None]) -> int:
    environment = os.environ | {"PYTHONUTF8": "1"}
    if not os.access(Path.home(), os.W_OK):
        environment["XDG_CACHE_HOME"] = str(scratch)
    with (
        transcript.open("wb") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=environment) as process,
    ):
        while True:
            try:
                return process.wait(POLL_SECONDS)
            except subprocess.TimeoutExpired:
                watch()


def _failure(run: Run, transcript: Path) -> GtradeError:
    notes = [run.note(job, "error") for job in run.pending()]
    errors = [json.loads(note.read_text(encoding="utf-8")) for note in notes if note.is_file()]
    if not errors:
        return GtradeError(
            f"The run stopped early: a job may have run out of memory or disk space. See {transcript}. "
            "Finished artefacts are kept, and the same command resumes."
        )
    message = "\n".join(dict.fromkeys(error["message"] for error in errors))
    bad_input = any(error["exit_status"] == InputError.exit_status for error in errors)
    return InputError(message) if bad_input else GtradeError(message)

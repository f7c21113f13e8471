"""Each job has a process of its own, so that it leaves neither memory nor state behind.

Most jobs take less time than their imports. On Linux, one process therefore imports for them all and forks.
"""

import gc
import json
import multiprocessing
import os
import runpy
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path

from gtrade.storage.atomic import write_text

# A threaded BLAS would change the sums.
_SERIAL_BLAS = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")
_KILLED = (-9, 137, 0xC0000017)  # By SIGKILL, the same through a shell, and Windows' STATUS_NO_MEMORY.
_preloaded = threading.Event()
_polling = threading.Lock()  # Starting one process polls all others, and an exit status can be read only once.


def preload(modules: Sequence[str]) -> None:
    """Start importing these modules in the background. Where that cannot be done, each job imports its own."""
    if sys.platform == "linux" and modules:
        from multiprocessing import forkserver

        os.environ.update(_SERIAL_BLAS)
        forkserver.set_forkserver_preload([__name__, *modules, "gtrade.workflow.first_use"])
        with suppress(OSError):  # The temporary folder's path may be too long for a socket.
            forkserver.ensure_running()
            _preloaded.set()


def run_job(manifest: str, threads: int) -> None:
    """Run a job to its end, from any thread. Raise `CalledProcessError` if it fails."""
    arguments = [manifest, str(threads)]
    command = [sys.executable, "-m", "gtrade.workflow.step", *arguments]
    status = _fork(arguments) if _preloaded.is_set() else subprocess.call(command, env=os.environ | _SERIAL_BLAS)
    if status:
        _explain_silence(Path(manifest).parent, status)
        raise subprocess.CalledProcessError(status, command)


def _explain_silence(folder: Path, status: int) -> None:
    """A job that is killed or crashes leaves no error of its own."""
    note = Path("logs", f"{folder}.error")
    if note.exists():
        return
    if status in _KILLED:
        fate = "was killed, which is what the system does when memory runs out. Try fewer --cores, or a larger machine"
    else:
        fate = f"ended without a result, with status {status}. If nobody stopped it, please report this as a bug"
    write_text(note, json.dumps({"message": f"{folder.as_posix()} {fate}.", "exit_status": 1}))


def _fork(arguments: list[str]) -> int | None:
    process = multiprocessing.get_context("forkserver").Process(target=_run_step, args=arguments)
    with _polling:
        process.start()
    wait([process.sentinel])
    with _polling:
        process.join()
        return process.exitcode


def _run_step(*arguments: str) -> None:
    gc.freeze()  # Collecting among the imports would copy their pages, and free nothing.
    sys.argv[1:] = arguments
    runpy.run_module("gtrade.workflow.step", run_name="__main__")

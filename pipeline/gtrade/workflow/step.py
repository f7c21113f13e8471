"""Run one job, as Snakemake does: `python -m gtrade.workflow.step MANIFEST THREADS`, in the output folder."""

import json
import logging
import os
import sys
from pathlib import Path

from gtrade.errors import GtradeError
from gtrade.storage.atomic import write_text


def main(manifest: str, threads: str) -> int:
    folder = Path(manifest).parent.as_posix()
    _limit_threads(int(threads))
    notes = Path("logs", folder)
    logfile = notes.with_suffix(".log")
    logging.basicConfig(filename=logfile, filemode="w", encoding="utf-8", format="%(asctime)s %(message)s")
    logging.captureWarnings(True)
    logging.getLogger("gtrade").setLevel(logging.INFO)
    try:
        from gtrade.workflow.execute import execute

        execute(json.loads(notes.with_suffix(".job").read_text(encoding="utf-8")), Path(folder))
    except Exception as error:
        message, status = _describe(error, folder, logfile)
        print(message, file=sys.stderr)
        write_text(notes.with_suffix(".error"), json.dumps({"message": message, "exit_status": status}))
        return status
    return 0


def _limit_threads(threads: int) -> None:
    """Libraries read the environment when they start. In a forked job, some have started already."""
    os.environ["OMP_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = str(threads)
    if pyarrow := sys.modules.get("pyarrow"):
        pyarrow.set_cpu_count(threads)
    if numba := sys.modules.get("numba"):
        numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    else:
        os.environ["NUMBA_NUM_THREADS"] = str(threads)


def _describe(error: Exception, folder: str, logfile: Path) -> tuple[str, int]:
    if isinstance(error, GtradeError):
        logging.error("%s", error)
        return str(error), error.exit_status
    if isinstance(error, MemoryError):
        return f"{folder} ran out of memory. Try fewer --cores, or a larger machine.", 1
    if isinstance(error, PermissionError):
        return f"{folder} was denied access to {error.filename}. Close that file or check its permissions.", 1
    if isinstance(error, OSError):
        cause = error.strerror or error
        return f"{folder} could not be written: {cause}. Free some space or change --out, then run again.", 1
    # A library's message may quote a cell of the data, so it is logged only on request.
    import traceback

    detailed = bool(os.environ.get("GTRADE_DEBUG"))
    trace = traceback.format_exception(error) if detailed else traceback.format_tb(error.__traceback__)
    logging.error("%s\n%s", type(error).__name__, "".join(trace))
    return (
        f"{folder} failed unexpectedly ({type(error).__name__}). This is a bug: please report it with "
        f"{logfile.resolve()}. Set GTRADE_DEBUG=1 to log the full message, which may quote your data."
    ), 1


if __name__ == "__main__":
    exit_status = main(*sys.argv[1:])
    # All is on disk. Tearing the libraries down in good order would add a fifth of a second to every job.
    logging.shutdown()
    sys.stderr.flush()
    os._exit(exit_status)

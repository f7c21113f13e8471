"""Files that change or break behind gtrade's back."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from gtrade import Artefact, InputError
from gtrade.replication.catalogue import RULES
from gtrade.settings.root import load_settings
from gtrade.shipped import shipped
from gtrade.storage import atomic
from gtrade.storage.artefact import is_finished
from gtrade.workflow import inputs, processes
from gtrade.workflow.execute import execute
from gtrade.workflow.run import plan_run
from tests.conftest import build

WORLD = shipped("data_synthetic/examples/world.csv")


def overwrite(path, old, new):
    """Change a file's content, and keep its size and date."""
    before, content = path.stat(), path.read_bytes()
    assert old in content and len(old) == len(new)
    path.write_bytes(content.replace(old, new, 1))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("change_time", [True, False])
def test_an_input_edited_during_a_run_is_not_stored(tmp_path, monkeypatch, change_time):
    if not change_time:  # As on Windows.
        monkeypatch.setattr(inputs, "file_state", lambda path: f"{path.stat().st_size} {path}")
    world = tmp_path / shutil.copy(WORLD, tmp_path)
    run = plan_run([RULES["ingest_world"]], load_settings(changes={"world.file": world}), tmp_path / "out")
    run.prepare()
    overwrite(world, b"49491", b"49492")
    monkeypatch.chdir(run.out)
    (job,) = run.targets
    with pytest.raises(InputError, match="changed while the run was under way"):
        execute(json.loads(run.note(job, "job").read_text(encoding="utf-8")), run.out / job.folder)
    assert run.pending() == [job]


@pytest.mark.parametrize(
    ("file", "old", "new"), [("flows.parquet", b"FRA", b"FRB"), ("manifest.json", b'"seed": null', b'"seed": 1234')]
)
def test_an_artefact_damaged_at_the_same_size_is_built_again(tmp_path, file, old, new):
    def built():
        return build(tmp_path, ["ingest_world"], {"world.file": WORLD})["ingest_world"]

    folder, flows = built().folder, built().read("flows")
    overwrite(folder / file, old, new)
    assert not is_finished(folder)
    if file == "flows.parquet":
        with pytest.raises(InputError, match="not as it was written"):
            Artefact(folder).read("flows")
    assert built().read("flows").equals(flows) and is_finished(folder)


def test_a_damaged_kernel_is_compiled_again(tmp_path):
    names = ("cut", "flipped", "index")
    kernels = "".join(f"@kernel()\ndef {name}(x):\n    return x + 1\n" for name in names)
    (tmp_path / "kernels.py").write_text(
        f"from gtrade.numerics.compiled import kernel\n{kernels}"
        f"for f in ({', '.join(names)}):\n    print(f(1), len(f.stats.cache_hits))\n",
        encoding="utf-8",
    )
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}

    def run():
        command = [sys.executable, tmp_path / "kernels.py"]
        return subprocess.run(command, capture_output=True, check=True, text=True, env=environment).stdout.split()

    run()
    cut, flipped, index = (next(tmp_path.rglob(pattern)) for pattern in ("*cut*.nbc", "*flipped*.nbc", "*index*.nbi"))
    cut.write_bytes(cut.read_bytes()[:100])
    flipped.write_bytes(flipped.read_bytes()[:300] + b"\xff" * 50 + flipped.read_bytes()[350:])
    index.write_bytes(b"\0" * index.stat().st_size)
    assert run() == ["2", "0"] * 3
    assert run() == ["2", "1"] * 3


@pytest.mark.parametrize(("status", "memory"), [(-9, True), (-11, False), (1, False)])
def test_memory_is_blamed_only_for_a_job_that_was_killed(tmp_path, monkeypatch, status, memory):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "call", lambda *arguments, **options: status)
    with pytest.raises(subprocess.CalledProcessError):
        processes.run_job("rule/0/manifest.json", 1)
    assert ("memory" in (tmp_path / "logs/rule/0.error").read_text(encoding="utf-8")) is memory


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (99, "old")])
def test_a_folder_in_use_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch, refusals, content):
    final, rename, left = tmp_path / "export", os.replace, iter(range(refusals))
    for name in "ab":
        atomic.write_text(final / name, "old")

    def as_on_windows(source, target):
        if os.fspath(source) == os.fspath(final) and next(left, None) is not None:
            raise PermissionError(13, "The file is being used by another process")
        rename(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    monkeypatch.setattr(atomic, "RETRY_SECONDS", (0, 0, 0))
    try:
        with atomic.draft_folder(final) as draft:
            for name in "ab":
                (draft / name).write_text("new", encoding="utf-8")
    except PermissionError:
        assert content == "old"
    assert [path.read_text(encoding="utf-8") for path in tmp_path.rglob("*") if path.is_file()] == [content] * 2

import subprocess
import sys
import threading
import time
from contextvars import ContextVar

import numba
import numpy as np
import pytest
from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache

from gtrade.numerics.compiled import SHORT_LOOP, kernel, loop, next_task, side_by_side, threaded, threads_for


def test_short_loops_run_on_one_thread_and_the_count_is_restored_even_after_an_error():
    before = numba.get_num_threads()
    with threads_for(SHORT_LOOP + 1):
        assert numba.get_num_threads() == before
    with pytest.raises(ValueError, match="on 1"), threads_for(SHORT_LOOP):
        raise ValueError(f"on {numba.get_num_threads()}")
    assert numba.get_num_threads() == before


def double(x):
    return 2 * x


def test_kernels_have_the_checked_cache():
    assert type(kernel()(double)._cache).__name__ == "CheckedCache"


@pytest.mark.parametrize("change", ["a module is gone", "a method is gone"])
def test_kernels_fall_back_to_numbas_own_cache_if_its_internals_change(monkeypatch, change):
    with monkeypatch.context() as patch:
        if change == "a module is gone":
            patch.setitem(sys.modules, "gtrade.numerics.kernel_cache", None)
        else:
            patch.delattr(FunctionCache.__mro__[1], "flush")
            patch.delattr(FunctionCache.__mro__[2], "flush")
        beside_others = kernel()(double)  # That cache would miss an edit to `next_task`, which this file imports.
        patch.delitem(globals(), "next_task")
        compiled = kernel()(double)
    assert type(beside_others._cache) is NullCache and beside_others(2) == 4
    assert type(compiled._cache) is FunctionCache and isinstance(compiled._cache._impl, CompileResultCacheImpl)
    assert compiled(2) == 4


@threaded
@loop()
def count_visits(worker, visits):
    task = next_task(worker)
    while task < visits.shape[1]:
        visits[worker[0], task] += 1
        task = next_task(worker)


def test_each_task_goes_to_exactly_one_thread(monkeypatch):
    monkeypatch.setattr(numba, "get_num_threads", lambda: 3)
    for _ in range(20):
        count_visits(visits := np.zeros((3, 100_000), int))
        assert (visits.sum(axis=0) == 1).all()


def test_all_threads_run_at_once_and_any_ones_error_is_raised(monkeypatch):
    @threaded
    def meet(worker, met, failing=None):
        together.wait(timeout=60)
        met.append(worker[0])
        assert worker[0] != failing

    together = threading.Barrier(3)
    monkeypatch.setattr(numba, "get_num_threads", lambda: 3)
    meet(met := [])
    assert sorted(met) == [0, 1, 2]
    for failing in (0, 2):
        with pytest.raises(AssertionError):
            meet([], failing=failing)


def test_tasks_side_by_side_keep_their_order_their_context_and_one_thread_each(monkeypatch):
    place, begun, threads = ContextVar("place"), [], numba.get_num_threads

    def work(task):
        begun.append(task)
        time.sleep(0.01 * (task == 0))
        return 1 / (3 - task), place.get(), threads()

    place.set("here")
    monkeypatch.setattr(numba, "get_num_threads", lambda: 2)
    results = side_by_side(work, range(100))
    assert [next(results) for _ in range(3)] == [(1 / 3, "here", 1), (1 / 2, "here", 1), (1, "here", 1)]
    with pytest.raises(ZeroDivisionError):
        next(results)
    assert len(begun) == 6


def test_an_edit_to_a_kernel_in_another_file_is_compiled_into_its_callers(tmp_path):
    head = "from gtrade.numerics.compiled import kernel\n"
    for name, callee in {"outer": "middle", "middle": "inner"}.items():
        body = f"from {callee} import {callee}\n@kernel()\ndef {name}():\n    return {callee}()\n"
        (tmp_path / f"{name}.py").write_text(head + body, encoding="utf-8")

    def run(value):
        (tmp_path / "inner.py").write_text(f"{head}@kernel()\ndef inner():\n    return {value}\n", encoding="utf-8")
        command = [sys.executable, "-B", "-c", "from outer import outer; print(outer(), len(outer.stats.cache_hits))"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, text=True).stdout.split()

    assert [run(1), run(1), run(20)] == [["1", "0"], ["1", "1"], ["20", "0"]]

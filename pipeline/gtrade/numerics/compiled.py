"""Compile kernels with numba, and keep them on disk where that is possible."""

import inspect
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from functools import cache, partial, wraps
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, is_jitted

from gtrade.numerics.arrays import Ints

Function = TypeVar("Function", bound=Callable[..., Any])
Task = TypeVar("Task")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")
Worker = tuple[int, Ints]
"""The number of the thread that runs a kernel, and the count of tasks that all threads have taken."""

prange = numba.prange
SHORT_LOOP = 200_000
"""Array entries below which waking a thread costs more than it saves."""
ANY_ORDER = {"reassoc", "contract"}
"""The `fastmath` that lets the compiler vectorise a sum. The order that it picks is the same in every run."""

# Threads that spin while they wait make short kernels several times slower once any other program needs a core.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


@contextmanager
def threads_for(entries: int) -> Iterator[None]:
    """Run kernels on the calling thread alone, if they loop over few entries."""
    if entries > SHORT_LOOP or (before := numba.get_num_threads()) == 1:
        yield
        return
    numba.set_num_threads(1)
    try:
        yield
    finally:
        numba.set_num_threads(before)


def kernel(*, parallel: bool = False, **options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a cache.

    Of another file, a kernel may use only kernels that are imported by name. The cache misses an edit to anything else.
    A parallel kernel sums over fixed blocks, so that its result does not depend on the number of threads.
    """
    options = {"parallel": parallel, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def compile_lazily(function: Function) -> Function:
        compiled, others = numba.njit(**options)(function), _other_files(function)
        with suppress(RuntimeError):  # No folder is writable.
            try:
                from gtrade.numerics.kernel_cache import attach

                attach(compiled, others)
            except (ImportError, AttributeError, TypeError):  # numba's internals have changed.
                compiled = numba.njit(cache=not others, **options)(function)
        return cast(Function, compiled)

    return compile_lazily


def _other_files(function: Callable[..., Any]) -> set[str]:
    """The files of the kernels that this function's module imports, and of those that they import in turn."""
    kernels = (value.py_func for value in function.__globals__.values() if is_jitted(value))
    imported = {other.__code__.co_filename: other for other in kernels if other.__module__ != function.__module__}
    return set(imported).union(*map(_other_files, imported.values()))


loop = partial(kernel, _nrt=False)
"""A kernel that allocates no array. It need not count references, so it compiles and runs faster."""
inlined = partial(loop, forceinline=True, no_cpython_wrapper=True)
"""A part of other kernels, which Python cannot call."""


def threaded(compiled: Callable[Concatenate[Worker, Arguments], None]) -> Callable[Arguments, None]:
    """Run a kernel on all of numba's threads at once. Each gets a `Worker` first, and loops until no task is left.

    A thread that starts late takes fewer tasks. Such a kernel compiles in a third of the time of one with `prange`.
    """

    @wraps(compiled, updated=())
    def on_all_threads(*arguments: Any, **named: Any) -> None:
        taken, errors = np.zeros(1, np.int64), list[Exception]()

        def assist(thread: int, busy: Lock) -> None:
            if busy.acquire(blocking=False):
                try:
                    compiled((thread, taken), *arguments, **named)
                except Exception as error:
                    errors.append(error)
                finally:
                    busy.release()

        others = [(thread, Lock()) for thread in range(1, numba.get_num_threads())]
        for other in others:
            _jobs(os.getpid(), other[0]).put(partial(assist, *other))
        try:
            compiled((0, taken), *arguments, **named)
        finally:
            for _, busy in others:
                busy.acquire()  # A thread that has not begun now never will.
        if errors:
            raise errors[0]

    signature = inspect.signature(getattr(compiled, "py_func", compiled))
    vars(on_all_threads)["__signature__"] = signature.replace(parameters=list(signature.parameters.values())[1:])
    return on_all_threads


def side_by_side(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """`map`, with a task on each of numba's threads, whose kernels then keep to that thread.

    It works no further ahead than it must to keep them busy, so that few results are held at once.
    """
    threads = numba.get_num_threads()
    if threads == 1:
        yield from map(work, tasks)
        return
    with ThreadPoolExecutor(threads, initializer=numba.set_num_threads, initargs=(1,)) as pool:
        pending: deque[Future[Result]] = deque()
        for task in tasks:
            pending.append(pool.submit(copy_context().run, work, task))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@intrinsic
def _count_up(typing: Any, counter: Any) -> Any:
    """Add 1 to `counter[0]` in one step that no other thread can interrupt, and return what it was."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(numba.int64, 1), "monotonic")

    return numba.int64(counter), generate


@inlined()
def next_task(worker: Worker) -> int:
    """0, 1, 2 and so on. Each number goes to one thread only."""
    return _count_up(worker[1])


@inlined()
def span(start: Ints, part: int) -> range:
    """From `start[part]` up to the next start. The numbers are unsigned, so that no loop checks for negative ones."""
    return range(np.uint64(start[np.uint64(part)]), np.uint64(start[np.uint64(part + 1)]))


def most_threads() -> int:
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _jobs(process: int, thread: int) -> SimpleQueue[Callable[[], None]]:
    """The queue of a thread that does what it is given. Each process has its own, since none survives a fork."""
    jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def work() -> None:
        while True:
            jobs.get()()

    Thread(target=work, daemon=True).start()
    return jobs

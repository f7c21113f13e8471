"""Compile kernels with numba, and keep them on disk where that is possible."""

import os
import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps

Function = TypeVar("Function", bound=Callable[..., Any])

prange = numba.prange
SHORT_LOOP = 200_000
"""Array entries below which waking a thread costs more than it saves."""

# Threads that spin while they wait make short kernels several times slower once any other program needs a core.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


class _Checksummed(CompileResultCacheImpl):
    """Damaged machine code would crash the process, or compute something else."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, stored: tuple[Any, ...]) -> Any:
        if len(stored) != 2:  # An earlier release wrote it.
            return super().rebuild(context, stored)
        if zlib.crc32(stored[1]) != stored[0]:
            raise ValueError("the cached kernel is damaged")
        return super().rebuild(context, pickle.loads(stored[1]))


class _Cache(FunctionCache):
    """numba's cache, except that what cannot be loaded is compiled again."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            try:
                self.flush()
            except OSError:
                self.disable()
            return None


@contextmanager
def threads_for(entries: int) -> Iterator[None]:
    """Run kernels on the calling thread alone, if they loop over few entries."""
    before = numba.get_num_threads()
    numba.set_num_threads(before if entries > SHORT_LOOP else 1)
    try:
        yield
    finally:
        numba.set_num_threads(before)


def kernel(*, parallel: bool = False, **options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a cache.

    A kernel calls only kernels in its own file, because the cache misses an edit to any other.
    A parallel kernel sums over fixed blocks, so that its result does not depend on the number of threads.
    """
    options = {"parallel": parallel, "nogil": True, "error_model": "numpy", **options}

    def compile_lazily(function: Function) -> Function:
        compiled = numba.njit(**options)(function)
        with suppress(RuntimeError):  # No folder is writable.
            compiled._cache = _Cache(function)
        return cast(Function, compiled)

    return compile_lazily

"""Compile kernels with numba, and keep them on disk where that is possible."""

import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

prange = numba.prange

# Threads that spin while they wait make short kernels several times slower once any other program needs a core.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")


def kernel(*, parallel: bool = False, **options: Any) -> Callable[[Function], Function]:
    """`numba.njit` with a cache.

    A kernel calls only kernels in its own file, because the cache misses an edit to any other.
    A parallel kernel sums over fixed blocks, so that its result does not depend on the number of threads.
    """
    options = {"parallel": parallel, "nogil": True, "error_model": "numpy", **options}

    def compile_lazily(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # No folder is writable.
            return cast(Function, numba.njit(**options)(function))

    return compile_lazily

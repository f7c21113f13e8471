"""numba's cache of machine code, with a checksum. It builds on numba's internals, which may change."""

import pickle
import zlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.environment import Environment
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps


class _WithoutGlobals:
    """The environment of a function that a kernel calls, pickled without its module, which compiled code never reads.

    Loading a kernel that sums an array would otherwise import numba's NumPy functions, and SciPy with them.
    """

    def __init__(self, environment: Environment) -> None:
        self.environment = environment

    def __reduce__(self) -> tuple[Any, ...]:
        rebuild, (_, *rest) = self.environment.__reduce__()
        return rebuild, ("builtins", *rest)


class _Checksummed(CompileResultCacheImpl):
    """Damaged machine code would crash the process, or compute something else."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        *parts, last = super().reduce(compiled)
        if isinstance(last, tuple):
            last = tuple(_WithoutGlobals(part) if isinstance(part, Environment) else part for part in last)
        content = dumps((*parts, last))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, stored: tuple[Any, ...]) -> Any:
        if len(stored) != 2:  # An earlier release wrote it.
            return super().rebuild(context, stored)
        if zlib.crc32(stored[1]) != stored[0]:
            raise ValueError("the cached kernel is damaged")
        if b"_numba_hashsecret" in stored[1]:  # The one symbol that numba defines only when it prepares to compile.
            context.refresh()
        return super().rebuild(context, pickle.loads(stored[1]))


class CheckedCache(FunctionCache):
    """numba's cache, except that what cannot be loaded is compiled again."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba's own method would first import all that compiling needs, which takes a third of a second.
            start_runtime()
            return self._load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            try:
                self.flush()
            except OSError:
                self.disable()
            return None


def start_runtime() -> None:
    """Set up the memory management that all compiled code calls. It starts no thread, so a fork may follow."""
    rtsys.initialize(cpu_target.target_context)


def attach(compiled: Any, other_files: Iterable[str] = ()) -> None:
    """Give a kernel this cache, which an edit to its own file or to any of the `other_files` empties.

    Raise `AttributeError` unless numba still has all that it overrides.
    """
    overridden = {
        compiled: ["_cache"],
        FunctionCache: ["_impl_class", "load_overload", "_load_overload", "flush", "disable"],
        rtsys: ["initialize"],
        CompileResultCacheImpl: ["reduce", "rebuild"],
    }
    for owner, names in overridden.items():
        for name in names:
            getattr(owner, name)
    checked = CheckedCache(compiled.py_func)
    index = checked._cache_file
    index._source_stamp = (index._source_stamp, sorted(map(_checksum, other_files)))
    compiled._cache = checked


@cache
def _checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())

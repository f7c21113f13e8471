"""The network's linear systems, by Gauss-Seidel sweeps over the links. Nothing is inverted or transposed.

Every unknown is a share or a proportional change, so one tolerance serves all.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from scipy import sparse

from gtrade.errors import ConvergenceError
from gtrade.numerics.arrays import Floats, Ints, ratio
from gtrade.numerics.compiled import kernel

TOLERANCE = 1e-11
ALIGNED, MAX_RATE = 0.8, 0.99
"""Steps are extrapolated if their squared cosine is above the first, and they shrink faster than the second."""
AHEAD = np.uint64(256)
"""Links by which prefetching runs ahead. Sellers come in no order, so each would otherwise be a cache miss."""
SYSTEMS = 4
"""Upstream systems solved at once. Reading the links is the cost of a sweep, so four cost little more than one."""


def upstream(flows: sparse.csc_array, systems: Sequence[tuple[Floats, Floats]]) -> list[Floats]:
    """For each (own, total) solve total_j z_j = own_j + Σ_i x_ij z_i: what a firm gets from all its suppliers.

    With imports and variable cost, z is the total foreign input share. Each vector is (firms,).
    """
    padded = [*systems, *[systems[0]] * (SYSTEMS - len(systems))]
    own, total = (np.column_stack(side) for side in zip(*padded, strict=True))
    share = _aligned_zeros(len(own))
    sweep = partial(_pull, *_structure(flows), flows.data, own, total, share)
    if _settles(sweep, share[None], flows.nnz):
        return list(share.T[: len(systems)].copy())
    return [_krylov(flows.T, own[:, k], total[:, k], share[:, k]) for k in range(len(systems))]


def downstream(flows: sparse.csc_array, own: Floats, total: Floats) -> Floats:
    """Solve total_i z_i = own_i + Σ_j x_ij z_j: what a firm gets from all its customers.

    With exports and sales, z is the total export share. Each vector is (firms,).
    """
    share, pending = state = np.stack([np.zeros(len(own)), own])
    sweep = partial(_push, *_structure(flows), flows.data, pending, total, share)
    return share if _settles(sweep, state[:, :, None], flows.nnz) else _krylov(flows, own, total, share)


def _aligned_zeros(firms: int) -> Floats:
    """(firms, systems), placed so that no row spans two cache lines. NumPy's own placing splits every other one."""
    spare = np.zeros((firms + 1) * SYSTEMS)
    start = -(spare.ctypes.data // spare.itemsize) % SYSTEMS
    return spare[start : start + firms * SYSTEMS].reshape(firms, SYSTEMS)


def _structure(flows: sparse.csc_array) -> tuple[Ints, Ints]:
    """Unsigned indices spare the kernels a test for negative ones."""
    return flows.indptr.astype(np.uint64), flows.indices.astype(np.int32, copy=False).view(np.uint32)


def _settles(sweep: Callable[[], float], state: Floats, links: int) -> bool:
    """Sweep until nothing changes, or give up. About 12 sweeps are usual.

    `state` is what a sweep updates, (arrays, firms, systems), with the shares first. When two steps in a row point
    the same way, the rest are a geometric series, which is added at once (Aitken's method).
    """
    previous, latest = np.empty_like(state[0]), np.empty_like(state)
    for _ in range(int(np.clip(5e7 / (links + state.shape[1]), 100, 2000))):
        for step in range(3):
            if sweep() <= TOLERANCE:
                return True
            if step == 0:
                previous[...] = state[0]
            elif step == 1:
                latest[...] = state
        np.subtract(latest[0], previous, out=previous)
        np.subtract(state, latest, out=latest)
        pairs = (previous, previous), (previous, latest[0]), (latest[0], latest[0])
        before, both, after = (np.einsum("fs,fs->s", *pair) for pair in pairs)
        rate = ratio(both, before) * ((both**2 > ALIGNED * before * after) & (np.abs(both) < MAX_RATE * before))
        latest *= rate / (1 - rate)
        state += latest
    return False


def _row_address(context: Any, builder: Any, types_of: Sequence[Any], array: Any, row: Any) -> Any:
    array_type, row_type = types_of
    view = context.make_array(array_type)(context, builder, array)
    indices = [context.cast(builder, row, row_type, types.intp), *[cgutils.intp_t(0)] * (array_type.ndim - 1)]
    return cgutils.get_item_pointer(context, builder, array_type, view, indices)


@intrinsic
def _prefetch(typing_context: Any, array: Any, row: Any) -> Any:
    """Ask the processor to start loading a row, so that it has arrived by the time that it is needed.

    It goes to the second-level cache, which can wait for many more rows at once than the first.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(_row_address(context, builder, signature.args, *arguments), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], shape)
        builder.call(function, [address, *map(cgutils.int32_t, (0, 2, 1))])  # To read; into level 2; data.

    return types.void(array, row), generate


@intrinsic
def _add_row(typing_context: Any, sums: Any, weight: Any, array: Any, row: Any) -> Any:
    """`sums + weight * array[row]` for a tuple of sums, as one vector operation, which numba does not find itself."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, lanes = ir.VectorType(ir.DoubleType(), SYSTEMS), [cgutils.int32_t(k) for k in range(SYSTEMS)]
        address = _row_address(context, builder, signature.args[2:], *arguments[2:])
        cells = builder.load(builder.bitcast(address, vector.as_pointer()), align=8)
        before = weights = vector(ir.Undefined)
        for lane, value in zip(lanes, cgutils.unpack_tuple(builder, arguments[0]), strict=True):
            before = builder.insert_element(before, value, lane)
            weights = builder.insert_element(weights, arguments[1], lane)
        after = builder.fadd(before, builder.fmul(weights, cells))
        return context.make_tuple(builder, sums, [builder.extract_element(after, lane) for lane in lanes])

    return sums(sums, weight, array, row), generate


@kernel(fastmath={"contract"})
def _pull(starts: Ints, sellers: Ints, values: Floats, own: Floats, total: Floats, share: Floats) -> float:
    """Update each buyer's four shares from its suppliers' latest, and return the largest change."""
    largest, last = 0.0, np.uint64(len(sellers) - 1)
    for buyer in range(len(share)):
        sums = own[buyer, 0], own[buyer, 1], own[buyer, 2], own[buyer, 3]
        for link in range(starts[buyer], starts[buyer + 1]):
            _prefetch(share, sellers[min(link + AHEAD, last)])
            sums = _add_row(sums, values[link], share, sellers[link])
        for system, amount in enumerate(sums):
            updated = amount / total[buyer, system] if amount else 0.0
            largest = max(largest, abs(updated - share[buyer, system]) / max(1.0, abs(updated)))
            share[buyer, system] = updated
    return largest


@kernel(fastmath={"contract"})
def _push(starts: Ints, sellers: Ints, values: Floats, pending: Floats, total: Floats, share: Floats) -> float:
    """Pass each buyer's pending demand on to its suppliers, and return the largest change of a share."""
    largest, last = 0.0, np.uint64(len(sellers) - 1)
    for buyer in range(len(share)):
        change = pending[buyer] / total[buyer]
        pending[buyer] = 0.0
        share[buyer] += change
        largest = max(largest, abs(change) / max(1.0, abs(share[buyer])))
        for link in range(starts[buyer], starts[buyer + 1]):
            _prefetch(pending, sellers[min(link + AHEAD, last)])
            pending[sellers[link]] += values[link] * change
    return largest


def _krylov(matrix: sparse.sparray, own: Floats, total: Floats, start: Floats) -> Floats:
    """Finish a system on which sweeps crawl, as they do when a loop of firms is almost closed."""
    from scipy.sparse.linalg import lgmres

    system = sparse.eye_array(len(own)) - sparse.diags_array(1 / total) @ matrix
    share, failed = lgmres(system, own / total, start, rtol=0, atol=TOLERANCE * len(own) ** 0.5, maxiter=100)
    if failed or not np.all(np.abs(share) < 1 / TOLERANCE):
        raise ConvergenceError(
            "The network's linear system has no solution: some firms trade only, or almost only, with each other. "
            "Merge or drop them."
        )
    return np.asarray(share)

"""The greedy ordering of Eades, Lin and Smyth (E.3), with weights (E.5).

A heap stands in for the paper's buckets, so that scores need not be whole numbers.
Of two firms with the same score, the one that has had it longer goes first, as in the example of E.4.
"""

import numpy as np
from scipy import sparse

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import kernel

# A firm's state fills one row, so that visiting a neighbour costs one trip to memory.
SUPPLIERS, CUSTOMERS, BALANCE, SCORE, SINCE, SLOT = range(6)
QUEUED = -1
BRANCHES = 4


def greedy_order(weights: sparse.csr_array, unit: float | None = None) -> Ints:
    """Firms from upstream to downstream. The score δ is purchases less sales, floored in `unit`s if one is given."""
    sells, buys = weights, weights.tocsc()
    state = np.zeros((weights.shape[0], 6))
    state[:, SUPPLIERS], state[:, CUSTOMERS] = np.diff(buys.indptr), np.diff(sells.indptr)
    state[:, BALANCE] = weights.sum(axis=0) - weights.sum(axis=1)
    state[:, SCORE] = np.floor(state[:, BALANCE] / unit) if unit else state[:, BALANCE]
    state[:, SINCE] = np.arange(len(state))
    heap = np.argsort(state[:, SCORE], kind="stable")  # A sorted array is a heap.
    state[heap, SLOT] = np.arange(len(state))
    # Row i lists firm i's customers, and row n + i its suppliers.
    links = sparse.vstack([sells, buys.T], format="csr")
    return _peel(links.indptr.astype(np.int64), links.indices.astype(np.int64), links.data, state, heap, unit or 0.0)


@kernel()
def _peel(starts: Ints, partners: Ints, weights: Floats, state: Floats, heap: Ints, unit: float) -> Ints:
    """Take sinks to the right, then sources to the left, then the lowest score to the left, until none is left."""
    firms = len(state)
    order, left, right = np.empty(firms, np.int64), 0, firms
    # Queues of firms with no suppliers left (row 0) and no customers left (row 1).
    ready, head, tail = np.empty((2, firms), np.int64), np.zeros(2, np.int64), np.zeros(2, np.int64)
    size, clock = firms, firms
    for firm in range(firms):
        if state[firm, SUPPLIERS] == 0 or state[firm, CUSTOMERS] == 0:
            size = _enqueue(firm, state, heap, size, ready, tail)

    while left < right:
        queue = 1 if head[1] < tail[1] else 0
        if head[queue] == tail[queue]:
            size = _enqueue(heap[0], state, heap, size, ready, tail)
        firm = ready[queue, head[queue]]
        head[queue] += 1
        if queue:
            right -= 1
            order[right] = firm
        else:
            order[left] = firm
            left += 1

        for lost in (SUPPLIERS, CUSTOMERS):
            row = firm + lost * firms
            for link in range(starts[row], starts[row + 1]):
                other = partners[link]
                if state[other, SLOT] < 0:
                    continue
                state[other, lost] -= 1
                state[other, BALANCE] += weights[link] if lost == CUSTOMERS else -weights[link]
                score = np.floor(state[other, BALANCE] / unit) if unit else state[other, BALANCE]
                if state[other, lost] == 0:
                    size = _enqueue(other, state, heap, size, ready, tail)
                elif score != state[other, SCORE]:
                    state[other, SCORE], state[other, SINCE] = score, clock
                    clock += 1
                    _settle(other, int(state[other, SLOT]), state, heap, size)
    return order


@kernel()
def _enqueue(firm: int, state: Floats, heap: Ints, size: int, ready: Ints, tail: Ints) -> int:
    """Move a firm from the heap to the queue of sinks if it is one, else of sources. Return the heap's size."""
    queue = 1 if state[firm, CUSTOMERS] == 0 else 0
    ready[queue, tail[queue]] = firm
    tail[queue] += 1
    if heap[size - 1] != firm:
        _settle(heap[size - 1], int(state[firm, SLOT]), state, heap, size - 1)
    state[firm, SLOT] = QUEUED
    return size - 1


@kernel()
def _settle(firm: int, slot: int, state: Floats, heap: Ints, size: int) -> None:
    """Put a firm in the heap, moving it up or down from `slot` to where it belongs."""
    while slot > 0 and _before(firm, heap[(slot - 1) // BRANCHES], state):
        parent = (slot - 1) // BRANCHES
        heap[slot], state[heap[parent], SLOT] = heap[parent], slot
        slot = parent
    while BRANCHES * slot + 1 < size:
        child = BRANCHES * slot + 1
        for sibling in range(child + 1, min(child + BRANCHES, size)):
            if _before(heap[sibling], heap[child], state):
                child = sibling
        if _before(firm, heap[child], state):
            break
        heap[slot], state[heap[child], SLOT] = heap[child], slot
        slot = child
    heap[slot], state[firm, SLOT] = firm, slot


@kernel()
def _before(firm: int, other: int, state: Floats) -> bool:
    if state[firm, SCORE] != state[other, SCORE]:
        return state[firm, SCORE] < state[other, SCORE]
    return state[firm, SINCE] < state[other, SINCE]

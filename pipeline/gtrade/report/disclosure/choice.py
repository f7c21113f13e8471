"""Choose the cells of a measure to release: each in turn, unless with those before it, it would break the rule.

What a reader can work out is the span of the released cells. With firms weighted by their amounts x, firm i's
*leverage* is the largest x_i d_i² / Σ x_j d_j² of any combination d in that span. In a sum or difference of cells
d is 0 or ±1, and this ratio is the firm's share. So a leverage under the rule's limit clears all differences at once.
A leverage of 1 says that the firm's amount is known. Leverages also tell what a firm learns from its own amount.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from gtrade.numerics.arrays import Bools, Floats
from gtrade.report.disclosure.measure import Measure
from gtrade.report.disclosure.rule import INSIDERS, PRIMARY, RELEASED, SECONDARY, Rule

SUSPECTS = 32
"""The firms, of those that a new cell says most about, whose joint exposure is examined."""
FAINT = 0.02
"""A firm whose leverage cannot reach this is not followed."""
KNOWN = 1 - 1e-7
ATOMS_AT_ONCE = 4096


def choose(measure: Measure, order: Iterable[int], rule: Rule) -> np.ndarray:
    """Each cell's status. Those early in the `order` are the likeliest to be released."""
    judged = [measure.judged(version, rule) for version in measure.versions]
    primary = np.any([breaks for *_, breaks in judged], axis=0)
    guards, counted = [], set()
    for version, (firms, _, breaks) in zip(measure.versions, judged, strict=True):
        sizes, few = np.abs(version.amounts), breaks & (firms < rule.min_firms)
        if (key := ((sizes > 0).tobytes(), few.tobytes())) not in counted:
            counted.add(key)
            span = _Span(measure, np.sign(sizes), ~primary, 1 / (rule.min_firms + INSIDERS))
            guards.append((span, partial(_too_few, in_few=measure.members(few)[span.firms], rule=rule)))
        # A count has no dominant firm.
        span = _Span(measure, sizes, ~primary, FAINT if sizes.min() < sizes.max() else np.inf)
        targets, insiders = (measure.members(cells)[span.firms] for cells in (breaks, breaks & (firms <= INSIDERS)))
        guards.append((span, partial(_too_large, breaks=breaks, targets=targets, insiders=insiders, rule=rule)))

    status = np.where(primary, PRIMARY, SECONDARY)
    for cell in order:
        if not primary[cell] and all(span.allows(cell, exposes) for span, exposes in guards):
            status[cell] = RELEASED
            for span, _ in guards:
                span.accept()
    return status


class _Span:
    """An orthonormal basis of the released cells, grown by Cholesky steps and seen from each cell and followed firm."""

    def __init__(self, measure: Measure, weights: Floats, candidates: Bools, faint: float) -> None:
        self.overlap = measure.overlap(weights)
        self.firms = np.flatnonzero(weights * _reach(measure, self.overlap, candidates, faint)[measure.atom] >= faint)
        cells, own = len(self.overlap), measure.incidence[:, measure.atom[self.firms]].toarray()
        self.products = np.hstack([self.overlap, own * np.sqrt(weights[self.firms])])
        self.basis, self.rank = np.zeros((cells + 1, cells + len(self.firms))), 0
        self.known = np.zeros(self.basis.shape[1])
        self.noise = 1e-12 * self.overlap.max()

    def allows(self, cell: int, exposes: Callable[["_Span"], bool]) -> bool:
        """Put the cell on trial. One that the released cells already imply adds nothing."""
        before = self.basis[: self.rank]
        rest = self.products[cell] - before[:, cell] @ before
        self.grows = rest[cell] > self.noise + 1e-10 * self.overlap[cell, cell]
        if self.grows:
            self.basis[self.rank] = rest / np.sqrt(rest[cell])
        return not (self.grows and exposes(self))

    def accept(self) -> None:
        if self.grows:
            self.known += self.basis[self.rank] ** 2
            self.rank += 1

    def unknown(self) -> Floats:
        """With the cell on trial, the share of each cell's weight that the span leaves open. (cells,)"""
        whole = self.overlap.diagonal()
        return 1 - (self.known + self.basis[self.rank] ** 2)[: len(whole)] / np.where(whole > 0, whole, 1)

    def leverage(self) -> Floats:
        """With the cell on trial. (followed firms,)"""
        return (self.known + self.basis[self.rank] ** 2)[len(self.overlap) :]

    def suspects(self, among: Bools | bool = True) -> tuple[np.ndarray, Floats]:
        """The followed firms that the cell on trial says most about, and the span's projection on them."""
        basis = self.basis[: self.rank + 1, len(self.overlap) :]
        news = among * basis[-1] ** 2 / (1 - self.known[len(self.overlap) :]).clip(min=1e-12)
        firms = np.flatnonzero(news > 1e-9)
        firms = firms[np.argsort(-news[firms], kind="stable")[:SUSPECTS]]
        return firms, basis[:, firms].T @ basis[:, firms]


def _too_few(span: _Span, in_few: Bools, rule: Rule) -> bool:
    """Whether a combination holds too few firms, or would once the firms of one small cell took themselves out."""
    searches = ((span.suspects()[1], rule.min_firms - 2), (span.suspects(in_few)[1], rule.min_firms - 2 + INSIDERS))
    return any((_told(projection, others)[:, -1] > KNOWN).any() for projection, others in searches)


def _too_large(span: _Span, breaks: Bools, targets: Bools, insiders: Bools, rule: Rule) -> bool:
    """Whether a combination is dominated, for an outsider or for a small cell's firms, or pins a cell that `breaks`."""
    if (span.unknown()[breaks] < rule.protection).any() or (span.leverage() >= KNOWN * rule.max_top_share).any():
        return True
    if rule.depth > 1:
        told = _told(span.suspects()[1], rule.depth - 1)
        if rule.dominated(1 + told[:, :1] - told[:, :1] / told).any():
            return True
    firms, projection = span.suspects(targets)
    share = _told(projection, INSIDERS, insiders[firms])[:, -1:]
    return bool(rule.dominated(np.repeat(share / KNOWN, rule.depth, axis=1)).any())


def _told(projection: Floats, others: int, tellers: Bools | bool = True) -> Floats:
    """Each firm's leverage as, one by one, the others that raise it most reveal their amounts. (firms, others + 1)"""
    own = np.arange(len(projection))
    unknown = np.tile(np.eye(len(own)) - projection, (len(own), 1, 1))
    leverages = [projection.diagonal()]
    for _ in range(others if len(own) else 0):
        variance = unknown[:, own, own].clip(min=1e-9)
        gain = unknown[own, own] ** 2 / variance * tellers * (1 - np.eye(len(own)))
        best = gain.argmax(axis=1)
        told = unknown[own, best] / np.sqrt(variance[own, best])[:, None] * (gain[own, best] > 0)[:, None]
        unknown -= told[:, :, None] * told[:, None, :]
        leverages.append(1 - unknown[own, own, own])
    return np.stack(leverages, axis=1) if len(own) else np.zeros((0, others + 1))


def _reach(measure: Measure, overlap: Floats, cells: Bools, faint: float) -> Floats:
    """The leverage of a unit of weight in each atom, were all these cells released. (atoms,)"""
    cells = cells & (overlap.diagonal() > 0)
    if faint == np.inf or not cells.any():
        return np.zeros(measure.incidence.shape[1])
    scale = overlap.diagonal()[cells] ** -0.5
    values, vectors = np.linalg.eigh(overlap[np.ix_(cells, cells)] * np.outer(scale, scale))
    root = np.ascontiguousarray(scale[:, None] * vectors[:, values > 1e-12] / np.sqrt(values[values > 1e-12]))
    atoms = measure.incidence[cells].T.tocsr()
    blocks = (atoms[first : first + ATOMS_AT_ONCE] @ root for first in range(0, atoms.shape[0], ATOMS_AT_ONCE))
    return np.concatenate([np.einsum("ak,ak->a", block, block) for block in blocks])

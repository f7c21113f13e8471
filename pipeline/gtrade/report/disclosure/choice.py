"""Choose the cells of a measure to release: each in turn, unless with those before it, it would break the rule.

What a reader can work out is the span of the released cells. With firms weighted by their amounts x, firm i's
*leverage* is the largest x_i d_i² / Σ x_j d_j² of any combination d in that span. In a sum or difference of cells
d is 0 or ±1, and this ratio is the firm's share, so one leverage bounds the firm's share in all differences at once.
Only those that hold the cell on trial are new, and they hold all of it, which tightens the bound (see `_rounding`).
A leverage of 1 says that the firm's amount is known. Leverages also tell what a firm learns from its own amount.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from gtrade.numerics.arrays import Bools, Floats, Ints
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
    spans: dict[object, _Span] = {}
    for version, (firms, _, breaks) in zip(measure.versions, judged, strict=True):
        sizes = np.abs(version.amounts)
        if (alike := ((sizes > 0).tobytes(), breaks.tobytes(), (firms * breaks).tobytes())) not in spans:
            spans[alike] = _Counted(measure, np.sign(sizes), ~primary, breaks, firms, rule)
        spans[version] = _Weighed(measure, sizes, ~primary, breaks, firms, rule)

    status = np.where(primary, PRIMARY, SECONDARY)
    for cell in order:
        if not primary[cell] and all(span.allows(cell) for span in spans.values()):
            status[cell] = RELEASED
            for span in spans.values():
                span.accept()
    return status


class _Span(ABC):
    """An orthonormal basis of the released cells, grown by Cholesky steps and seen from each cell and followed firm.

    Its last vector is that of the cell on trial. Firms are followed if the `candidates` could raise their leverage to
    `faint`.
    """

    def __init__(self, measure: Measure, weights: Floats, candidates: Bools, faint: float) -> None:
        self.overlap = measure.overlap(weights)
        self.firms = np.flatnonzero(weights * _reach(measure, self.overlap, candidates, faint)[measure.atom] >= faint)
        self.cells, own = len(self.overlap), measure.incidence[:, measure.atom[self.firms]].toarray()
        self.products = np.hstack([self.overlap, own * np.sqrt(weights[self.firms])])
        self.basis, self.rank = np.zeros((self.cells + 1, self.products.shape[1])), 0
        self.known = np.zeros(self.products.shape[1])
        self.noise = 1e-12 * self.overlap.max()

    @abstractmethod
    def exposes(self, step: Floats, cell: int) -> bool:
        """Whether the rule is broken once the cell's vector joins the basis. (cells + followed firms,)"""

    def allows(self, cell: int) -> bool:
        """Put the cell on trial. One that the released cells already imply adds nothing."""
        before = self.basis[: self.rank]
        rest = self.products[cell] - before[:, cell] @ before
        self.grows = rest[cell] > self.noise + 1e-10 * self.overlap[cell, cell]
        self.basis[self.rank] = rest / np.sqrt(rest[cell]) if self.grows else 0
        return not (self.grows and self.exposes(self.basis[self.rank], cell))

    def accept(self) -> None:
        self.known += self.basis[self.rank] ** 2
        self.rank += int(self.grows)

    def suspects(self, among: Bools | bool = True) -> tuple[np.ndarray, Floats]:
        """The followed firms that the cell on trial says most about, and the span's projection on them."""
        basis = self.basis[: self.rank + 1, self.cells :]
        news = among * basis[-1] ** 2 / (1 - self.known[self.cells :]).clip(min=1e-12)
        firms = np.flatnonzero(news > 1e-9)
        firms = firms[np.argsort(-news[firms], kind="stable")[:SUSPECTS]]
        return firms, basis[:, firms].T @ basis[:, firms]


class _Counted(_Span):
    """Guards against a combination of too few firms, also once the firms of one small cell take themselves out."""

    def __init__(
        self, measure: Measure, ones: Floats, candidates: Bools, breaks: Bools, firms: Ints, rule: Rule
    ) -> None:
        super().__init__(measure, ones, candidates, 1 / (rule.min_firms + INSIDERS))
        self.others, self.breaking = rule.min_firms - 2, np.flatnonzero(breaks)
        self.in_few = measure.members(breaks & (firms < rule.min_firms))[self.firms]
        apart = self.overlap.diagonal()[:, None] + self.overlap.diagonal() - 2 * self.overlap
        self.near = np.nonzero((apart > 0) & (apart < rule.min_firms))
        self.open = self.overlap[np.ix_(breaks, breaks)]
        self.rivals = np.nonzero((self.open == 0) & (firms[breaks] <= INSIDERS))

    def exposes(self, step: Floats, cell: int) -> bool:
        known = (self.known + step**2)[: self.cells] >= KNOWN * self.overlap.diagonal()
        if (known[self.near[0]] & known[self.near[1]]).any():
            return True
        # Knowing one cell gives another away if what is left open of the two is proportional.
        own, (target, rival) = step[self.breaking], self.rivals
        left = self.open.diagonal() - own**2
        if ((self.open[target, rival] - own[target] * own[rival]) ** 2 >= KNOWN**2 * left[target] * left[rival]).any():
            return True
        searches = (True, self.others), (self.in_few, self.others + INSIDERS)
        return any((_told(self.suspects(among)[1], others)[:, -1] > KNOWN).any() for among, others in searches)

    def accept(self) -> None:
        own = self.basis[self.rank, self.breaking]
        self.open -= np.outer(own, own)
        super().accept()


class _Weighed(_Span):
    """Guards against a dominated combination, also for the firms of a small cell, and keeps the protection interval."""

    def __init__(
        self, measure: Measure, sizes: Floats, candidates: Bools, breaks: Bools, firms: Ints, rule: Rule
    ) -> None:
        # A count has no dominant firm.
        super().__init__(measure, sizes, candidates, FAINT if sizes.min() < sizes.max() else np.inf)
        self.rule, self.breaking, self.sizes = rule, np.flatnonzero(breaks), sizes[self.firms]
        self.targets = measure.members(breaks)[self.firms]
        self.insiders = measure.members(breaks & (firms <= INSIDERS))[self.firms]

    def exposes(self, step: Floats, cell: int) -> bool:
        rule, known = self.rule, self.known + step**2
        left = (self.overlap.diagonal() - known[: self.cells] + _rounding(step[: self.cells], step[cell]))[
            self.breaking
        ]
        if (left < rule.protection * self.overlap.diagonal()[self.breaking]).any():
            return True
        leverage = known[self.cells :].clip(min=1e-300)
        slack = _rounding(step[self.cells :] * np.sqrt(self.sizes) / leverage, step[cell]) / self.sizes
        if (1 / (1 / leverage + slack) >= KNOWN * rule.max_top_share).any():
            return True
        if rule.depth > 1:
            firms, projection = self.suspects()
            whole = 1 / _told(projection, rule.depth - 1) + slack[firms, None]
            if rule.dominated(1 - (whole - 1) / whole[:, :1]).any():
                return True
        firms, projection = self.suspects(self.targets)
        whole = 1 / _told(projection, INSIDERS, self.insiders[firms])[:, -1:] + slack[firms, None]
        return bool(rule.dominated(np.repeat(1 / (KNOWN * whole), rule.depth, axis=1)).any())


def _rounding(best: Floats, whole: float) -> Floats:
    """The weight that a combination gains by taking the `whole` of the new basis vector, not its `best` part of it."""
    return np.asarray((whole - np.abs(best)).clip(min=0) ** 2)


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

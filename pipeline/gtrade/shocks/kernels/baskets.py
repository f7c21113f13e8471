"""Price indices and outlays of households and sectors. `base.baskets` and `base.common_baskets` explain the arrays."""

from typing import NamedTuple

from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import ANY_ORDER, Worker, inlined, loop, next_task, threaded
from gtrade.shocks.kernels.ces import Curvature, nest


class BasketRows(NamedTuple):
    """A row's term is that of its `source` times `factor`, plus `addend`."""

    start: Ints
    source: Ints
    factor: Floats
    addend: Floats
    share: Floats
    sector_share: Floats


@inlined(fastmath=ANY_ORDER)
def sum_rows(share: Floats, first: int, last: int, terms: Floats, mean: Floats) -> None:
    """Set each buyer's `mean` to the sum of those rows of `share` times their `terms`. Four at once save time."""
    for b in range(len(mean)):
        mean[b] = 0
    rest = last - (int(last) - int(first)) % 4
    for row in range(first, rest, 4):
        t, u, v, w = terms[row], terms[row + 1], terms[row + 2], terms[row + 3]
        p, q, r, s = share[row], share[row + 1], share[row + 2], share[row + 3]
        for b in range(len(mean)):
            mean[b] += p[b] * t + q[b] * u + r[b] * v + s[b] * w
    for row in range(rest, last):
        t, p = terms[row], share[row]
        for b in range(len(mean)):
            mean[b] += p[b] * t


@inlined(fastmath=ANY_ORDER)
def sum_buyers(share: Floats, first: int, last: int, pull: Floats, totals: Floats) -> None:
    """Set the total of each of those rows to the sum of its shares times each buyer's `pull`."""
    for row in range(first, last):
        total, shares = 0.0, share[row]
        for b in range(len(pull)):
            total += shares[b] * pull[b]
        totals[row] = total


@inlined(fastmath={"contract"})
def _close(mean: Floats, weight: Floats, curvature: Curvature, eta: float, among: Floats) -> None:
    """Overwrite each nest's `mean` term times its `weight` with its shift. Fill its term `among` all goods."""
    sigma, steep = curvature
    for k in range(len(mean)):
        term, shift = nest(mean[k] / weight[k], sigma[k], steep[k], eta)
        among[k], mean[k] = (term, shift) if weight[k] > 0 else (0.0, 1.0)


@threaded
@loop(fastmath=ANY_ORDER)
def prices(
    worker: Worker, rows: BasketRows, terms: Floats, curvature: Curvature, nested: bool, eta: float,
    row_terms: Floats, appeal: Floats, shift: Floats, space: Floats, index: Floats,
) -> None:  # fmt: skip
    """T4, T5 and T7: fill each row's term and `appeal`, each nest's `shift`, and each buyer's mean term in `index`.

    `curvature` and the rows of `shift`, `rows.sector_share` and `space` (thread, nest) are (sector × buyer,).
    """
    (start, source, factor, addend, share, sector_share), (places, buyers) = rows, index.shape
    sectors, among, n = shift.shape[1] // buyers, space[worker[0]], next_task(worker)
    while n < places:
        for j in range(sectors):
            first, last, k = start[n * sectors + j], start[n * sectors + j + 1], j * buyers
            base, slope = (0.0, 1.0) if curvature[1][k] else (1.0, 1 - curvature[0][k])
            for row in range(first, last):
                row_terms[row] = term = terms[source[row]] * factor[row] + addend[row]
                appeal[row] = base + slope * term
            if nested:
                sum_rows(share, first, last, row_terms, shift[n, k : k + buyers])
        if nested:
            _close(shift[n], sector_share[n], curvature, eta, among)
            for k in range(0, len(among), buyers):
                weights, nests = sector_share[n, k:], among[k:]
                for b in range(buyers):
                    index[n, b] += weights[b] * nests[b]
        else:
            sum_rows(share, start[n * sectors], start[(n + 1) * sectors], row_terms, index[n])
        n = next_task(worker)


@threaded
@loop(fastmath=ANY_ORDER)
def outlays(
    worker: Worker, start: Ints, cell: Ints, share: Floats, nested: bool, appeal: Floats, shift: Floats, demand: Floats,
    totals: Floats, space: Floats, spent: Floats,
) -> None:  # fmt: skip
    """T9 (B.10 and B.15): fill what each place's buyers together have `spent` on each cell. (place, origin × sector)"""
    (places, sectors, buyers), pull = shift.shape, space[worker[0], : shift.shape[2]]
    n = next_task(worker)
    while n < places:
        first, last = start[n * sectors], start[(n + 1) * sectors]
        if nested:
            for j in range(sectors):
                for b in range(buyers):
                    pull[b] = demand[n, b] * shift[n, j, b]
                sum_buyers(share, start[n * sectors + j], start[n * sectors + j + 1], pull, totals)
        else:
            sum_buyers(share, first, last, demand[n], totals)
        for row in range(first, last):
            spent[n, cell[row]] = appeal[row] * totals[row]
        n = next_task(worker)


@loop(fastmath={"contract"})
def common_prices(
    weight: Floats, terms: Floats, home: int, present: Floats, curvature: Curvature, eta: float, mean: Floats,
    among: Floats,
) -> None:  # fmt: skip
    """T4: add the origins' terms to each nest's `mean`, and then close it. The last three arrays are flat."""
    places, origins, sectors = weight.shape
    for n in range(places):
        nests = mean[n * sectors :]
        for m in range(origins):
            weights, sellers = weight[n, m], terms[origins + n if m == home else m]
            for j in range(sectors):
                nests[j] += weights[j] * sellers[j]
    _close(mean, present, curvature, eta, among)


@loop()
def common_outlays(weight: Floats, appeal: Floats, home: int, pull: Floats, spent: Floats) -> None:
    """T9: fill what is `spent` on each flow (place, origin, sector), given each nest's `pull`."""
    places, origins, sectors = weight.shape
    for n in range(places):
        for m in range(origins):
            weights, sellers, flows = weight[n, m], appeal[origins + n if m == home else m], spent[n, m]
            for j in range(sectors):
                flows[j] = weights[j] * sellers[j] * pull[n, j]

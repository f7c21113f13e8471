"""Each firm's choice of suppliers and of exporting (Appendix F), and the pass over all firms (step 3 of G.1).

A firm maximises scale · Θ^η − Σ cost, where its sourcing capability Θ is labour's term plus those of its chosen
suppliers, and η = (σ−1)/(ρ−1) is at least 1. Candidates are numbered, and a set of them is the front of `members`.
"""

import numpy as np
from numpy.typing import NDArray

from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.numerics.compiled import kernel

MAX_ENUMERATED = 15


@kernel()
def form_network(
    candidates: Ints,
    supplier_weight: NDArray[np.float32],
    supplier_cost: NDArray[np.float32],
    foreign_term: Floats,
    import_cost: Floats,
    export_cost: Floats,
    efficiency: Floats,
    home_scale: Floats,
    export_scale: Floats,
    eta: float,
    exact: bool,
) -> tuple[Floats, Floats, Floats, Floats, Bools, Ints, Ints, Ints, Floats]:
    """Let firms choose in order, each knowing the costs of those before it. Prices are in units of the wage.

    The first three arguments are (firms, slots), of which firm j uses min(j, slots), and the vectors are (firms,).
    `efficiency` is φ^(ρ−1). Returns Θ, the direct and total import shares, fixed costs, who exports, the
    distance between the bounds without and with exporting, and the cost shares as a matrix compressed by buyer.
    """
    firms, slots = candidates.shape
    capability, price_term, fixed_cost = np.empty(firms), np.empty(firms), np.empty(firms)
    direct, total = np.zeros(firms), np.zeros(firms)
    exporter, distance = np.zeros(firms, np.bool_), np.zeros((firms, 2), np.int64)
    starts, sellers, shares = np.zeros(firms + 1, np.int64), np.empty(firms * slots, np.int32), np.empty(firms * slots)
    term, cost = np.empty(slots + 1), np.empty(slots + 1)
    members, chosen = np.empty(slots + 1, np.uint32), np.empty(slots + 1, np.uint32)

    for firm in range(firms):
        foreign = min(firm, slots)  # Foreign is one more candidate, after the domestic ones.
        for k in range(foreign):
            term[k] = supplier_weight[firm, k] * price_term[candidates[firm, k]]
            cost[k], members[k] = supplier_cost[firm, k], k
        term[foreign], cost[foreign], members[foreign] = foreign_term[firm], import_cost[firm], foreign

        # The exporter's problem comes first, since its upper bound holds all that a non-exporter could want.
        count, size, best = foreign + 1, 0, -np.inf
        for exports in range(1 if export_scale[firm] > 0 else 0, -1, -1):
            scale = home_scale[firm] + exports * export_scale[firm]
            taken, lower, count = choose_suppliers(scale, eta, term, cost, members, count, exact)
            distance[firm, exports] = count - lower
            theta, fixed = 1 + _total(term, members, taken), _total(cost, members, taken) + exports * export_cost[firm]
            profit = scale * _power(theta, eta) - fixed
            if profit >= best or best == -np.inf:
                best, size, exporter[firm], capability[firm], fixed_cost[firm] = profit, taken, exports, theta, fixed
                for k in range(taken):
                    chosen[k] = members[k]

        link = starts[firm]
        for k in chosen[:size]:
            share = term[k] / capability[firm]
            if k == foreign:
                direct[firm] = share
            else:
                sellers[link], shares[link] = candidates[firm, k], share
                total[firm] += share * total[candidates[firm, k]]
                link += 1
        total[firm] += direct[firm]
        starts[firm + 1], price_term[firm] = link, efficiency[firm] * capability[firm]
    return capability, direct, total, fixed_cost, exporter, distance, starts, sellers[:link], shares[:link]


@kernel()
def choose_suppliers(
    scale: float, eta: float, term: Floats, cost: Floats, members: Ints, count: int, exact: bool
) -> tuple[int, int, int]:
    """Bring the best set among `members[:count]` to the front. Returns its size and those of the two bounds.

    Between the bounds the paper enumerates (F.2.2) or, if they are far apart, guesses (F.2.3).
    With `exact`, a sort finds the optimum however far apart they are.
    """
    upper = _upper_bound(scale, eta, term, cost, members, count)
    lower = _lower_bound(scale, eta, term, cost, members, upper)
    if lower == upper:
        return lower, lower, upper
    base, undecided = 1 + _total(term, members, lower), members[lower:upper]
    if exact:
        # Variable profit is convex in Θ, so the optimum takes all that cost less per unit of Θ than some threshold.
        _arrange(undecided, np.array([cost[k] / term[k] for k in undecided]))
        added = _best_prefix(scale, eta, base, term, cost, undecided, 0, len(undecided))[0]
    elif len(undecided) <= MAX_ENUMERATED:
        added = _enumerate(scale, eta, base, term, cost, undecided)
    else:
        added = _greedy(scale, eta, base, term, cost, undecided)
    return lower + added, lower, upper


@kernel()
def _upper_bound(scale: float, eta: float, term: Floats, cost: Floats, members: Ints, count: int) -> int:
    """F.1.2: from all candidates, drop those that are not worth keeping, until none goes."""
    theta = 1 + _total(term, members, count)
    while True:
        # The tangent overstates what a supplier adds. It rules out most, with no power and no branch for each.
        tangent, kept, left = scale * eta * _power(theta, eta) / theta, 0, 1.0
        for k in members[:count]:
            worthwhile = tangent * term[k] >= cost[k]
            members[kept] = k
            kept += worthwhile
            left += worthwhile * term[k]
        settled, count, theta = kept >= 0.9 * count, kept, left
        if settled:
            break
    while True:
        profit, kept, left = scale * _power(theta, eta), 0, 1.0
        for k in members[:count]:
            if profit - scale * _power(max(theta - term[k], 1.0), eta) >= cost[k]:
                members[kept] = k
                kept += 1
                left += term[k]
        if kept == count:
            return count
        count, theta = kept, left


@kernel()
def _lower_bound(scale: float, eta: float, term: Floats, cost: Floats, members: Ints, count: int) -> int:
    """F.1.1: from no supplier, add those that are worth adding, until none comes.

    Adding each at once, not at the end of a round, reaches the same set sooner.
    """
    theta, size, before = 1.0, 0, -1
    while size > before:
        before = size
        for place in range(size, count):
            k = members[place]
            if scale * (_power(theta + term[k], eta) - _power(theta, eta)) > cost[k]:
                members[place], members[size] = members[size], k
                theta += term[k]
                size += 1
    return size


@kernel()
def _enumerate(scale: float, eta: float, base: float, term: Floats, cost: Floats, undecided: Ints) -> int:
    """F.2.2: try every subset, numbered by its bits."""
    theta, fixed = np.empty(1 << len(undecided)), np.empty(1 << len(undecided))
    theta[0], fixed[0] = base, 0.0
    best, highest = 0, scale * _power(base, eta)
    for bit, k in enumerate(undecided):
        for without in range(1 << bit):
            subset = without + (1 << bit)
            theta[subset], fixed[subset] = theta[without] + term[k], fixed[without] + cost[k]
            profit = scale * _power(theta[subset], eta) - fixed[subset]
            if profit > highest:
                best, highest = subset, profit
    size = 0
    for bit in range(len(undecided)):
        if best >> bit & 1:
            undecided[size], undecided[bit] = undecided[bit], undecided[size]
            size += 1
    return size


@kernel()
def _greedy(scale: float, eta: float, base: float, term: Floats, cost: Floats, undecided: Ints) -> int:
    """F.2.3: add the best 2, 3, ..., K to the lower bound, or drop the worst 2, 3, ..., K from the upper."""
    count, top = len(undecided), base + _total(term, undecided, len(undecided))
    loss_if_added = np.array([cost[k] - scale * _power(base + term[k], eta) for k in undecided])
    gain_if_dropped = np.array([cost[k] + scale * _power(max(top - term[k], base), eta) for k in undecided])
    from_above = undecided.copy()
    _arrange(undecided, loss_if_added)
    _arrange(from_above, gain_if_dropped)
    added, profit = _best_prefix(scale, eta, base, term, cost, undecided, 2, count)
    kept, rival = _best_prefix(scale, eta, base, term, cost, from_above, 0, count - 2)
    if profit >= rival:
        return added
    for place in range(count):
        undecided[place] = from_above[place]
    return kept


@kernel()
def _best_prefix(
    scale: float, eta: float, theta: float, term: Floats, cost: Floats, ranked: Ints, shortest: int, longest: int
) -> tuple[int, float]:
    """How many of `ranked` to add to a capability of `theta`, and the profit then."""
    best, highest, fixed = shortest, -np.inf, 0.0
    for size in range(longest + 1):
        if size:
            theta, fixed = theta + term[ranked[size - 1]], fixed + cost[ranked[size - 1]]
        profit = scale * _power(theta, eta) - fixed
        if size >= shortest and profit > highest:
            best, highest = size, profit
    return best, highest


@kernel()
def _arrange(members: Ints, rank: Floats) -> None:
    """Sort by `rank`, lowest first. Insertion suits lists this short, and compiles in a moment."""
    for end in range(1, len(members)):
        place = end
        while place and rank[place - 1] > rank[place]:
            rank[place - 1], rank[place] = rank[place], rank[place - 1]
            members[place - 1], members[place] = members[place], members[place - 1]
            place -= 1


@kernel(fastmath={"reassoc"})
def _total(values: Floats, members: Ints, count: int) -> float:
    total = 0.0
    for place in range(count):
        total += values[members[place]]
    return total


@kernel()
def _power(theta: float, eta: float) -> float:
    """Θ^η. The paper's elasticities make it a cube, which is far cheaper than a general power."""
    return theta * theta * theta if eta == 3 else theta**eta

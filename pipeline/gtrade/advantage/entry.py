"""Compiled kernels for sequential entry and pricing in one market after another.

Each country's firms come sorted, and nothing merges them: a market's sellers are the first so many of each list.
A firm's appeal is its efficiency times its origin's `reach`. Small firms are summed through power sums, so a market
costs a few dozen operations a trial however many firms it has.
"""

from typing import NamedTuple

import numpy as np

from gtrade.advantage.markups import ShareCurve
from gtrade.numerics.arrays import Floats, Ints
from gtrade.numerics.compiled import kernel

BLOCK = 8
"""Power sums are kept for every eighth firm. Each list of firms is a whole number of blocks."""
MIN_ENTRANTS = 2
"""A lone seller would charge an infinite markup."""
SHARE_TOLERANCE = 1e-11
MAX_NEWTON_STEPS = 500

Pair = tuple[int, int]
Triple = tuple[float, float, float]


class Pool(NamedTuple):
    """The potential entrants of every origin and sector, end to end."""

    efficiency: Floats
    """v = U^(−1/κ), which is φ^(σ−1) up to the sector's T. It falls within each list. (firms,)"""
    later: Floats
    """Sums of v, v² and v³ over the list's later blocks. The top firm would swamp forward sums. (blocks, 3)"""
    start: Ints
    """(origins, sectors)"""
    stop: Ints
    """(origins, sectors)"""


@kernel()
def later_sums(efficiency: Floats, bounds: Ints) -> Floats:
    """`Pool.later`, for lists that run from each of `bounds` to the next."""
    later = np.empty((len(efficiency) // BLOCK, 3))
    for index in range(len(bounds) - 1):
        plain = squares = cubes = 0.0
        for block in range(bounds[index + 1] // BLOCK - 1, bounds[index] // BLOCK - 1, -1):
            later[block, 0], later[block, 1], later[block, 2] = plain, squares, cubes
            own = _power_sums(efficiency, block * BLOCK, (block + 1) * BLOCK)
            plain, squares, cubes = plain + own[0], squares + own[1], cubes + own[2]
    return later


@kernel()
def shares_at(appeal: Floats, curve: ShareCurve) -> Floats:
    """Each firm's market share."""
    shares = np.empty_like(appeal)
    for firm in range(len(appeal)):
        shares[firm] = _share(appeal[firm], curve)
    return shares


@kernel()
def clear(
    pool: Pool, curve: ShareCurve, weight: Floats, break_even: Floats, guess: Ints | None = None
) -> tuple[Ints, Floats, Floats, Floats]:
    """Entrants, their reach, their share of sales and their variable cost, each (markets, origins, sectors).

    `weight` turns efficiency into cost^(1−σ), and `break_even` (markets, sectors) is the appeal that covers entry.
    A good `guess` of the entrants saves time, and changes no result.
    """
    entrants = np.empty(weight.shape, np.int64)
    reach, sales, cost = np.empty(weight.shape), np.empty(weight.shape), np.empty(weight.shape)
    for sector in range(weight.shape[2]):
        start, stop = (pool.start[0, sector], pool.start[1, sector]), (pool.stop[0, sector], pool.stop[1, sector])
        for market in range(2):
            weights = weight[market, 0, sector], weight[market, 1, sector]
            if guess is None:
                near = (start[0] + stop[0]) // 2, (start[1] + stop[1]) // 2
            else:
                near = start[0] + guess[market, 0, sector], start[1] + guess[market, 1, sector]
            end, level = _enter(pool, curve, weights, start, stop, near, break_even[market, sector])
            level, totals = _price(pool, curve, weights, start, end, level)
            for origin in range(2):
                at = market, origin, sector
                entrants[at], reach[at] = end[origin] - start[origin], level * weights[origin]
                sales[at], _, cost[at] = totals[origin]
    return entrants, reach, sales, cost


@kernel()
def _enter(
    pool: Pool, curve: ShareCurve, weights: tuple[float, float], start: Pair, stop: Pair, near: Pair, break_even: float
) -> tuple[Pair, float]:
    """Where each origin's entrants end (footnote 13), and a level of appeal at which their shares sum to at most 1.

    A firm enters if, with the price index that lets it just break even, it and all better firms fit in the market.
    The search strides out from `near` until it has tried a firm that enters and one that does not. It then narrows
    the undecided firms by false position, with the Illinois rule against a stale end.
    """
    efficiency = pool.efficiency
    inside = start
    outside = (stop[0] if weights[0] > 0 else start[0], stop[1] if weights[1] > 0 else start[1])
    room, excess, entered, level, stride = np.nan, np.nan, False, 0.0, 1.0
    while inside[0] < outside[0] or inside[1] < outside[1]:
        own = 0 if outside[0] - inside[0] >= outside[1] - inside[1] else 1
        other = 1 - own
        firm = min(max(near[own], inside[own]), outside[own] - 1)
        marginal = weights[own] * efficiency[firm]
        rivals = _first_below(efficiency, inside[other], outside[other], near[other], marginal / weights[other])
        trial = break_even / marginal
        filled = (
            _totals(pool, curve, start[own], firm + 1, trial * weights[own])[0]
            + _totals(pool, curve, start[other], rivals, trial * weights[other])[0]
        )
        if filled <= 1:
            inside = (firm + 1, rivals) if own == 0 else (rivals, firm + 1)
            room, excess, entered, level = 1 - filled, excess / 2 if entered else excess, True, trial
        else:
            outside = (firm, rivals) if own == 0 else (rivals, firm)
            room, excess, entered = room if entered else room / 2, filled - 1 if filled < 4 else 3.0, False
        part = room / (room + excess)
        if part >= 0:
            near = _between(inside, outside, part)
        else:  # The market fills roughly in proportion to its sellers.
            near = _between(start, inside if entered else outside, 1 / max(0.25, filled**stride))
            stride *= 2

    while inside[0] - start[0] + inside[1] - start[1] < MIN_ENTRANTS:
        home_is_next = weights[0] * efficiency[inside[0]] >= weights[1] * efficiency[inside[1]]
        inside = (inside[0] + 1, inside[1]) if home_is_next else (inside[0], inside[1] + 1)
        level = 0.5 / max(weights[0] * efficiency[start[0]], weights[1] * efficiency[start[1]])
    return inside, level


@kernel()
def _price(
    pool: Pool, curve: ShareCurve, weights: tuple[float, float], start: Pair, end: Pair, level: float
) -> tuple[float, tuple[Triple, Triple]]:
    """The level at which shares sum to 1, which is (17), and each origin's `_totals` there.

    The sum is concave, so Newton climbs to it from below.
    """
    for _ in range(MAX_NEWTON_STEPS):
        home = _totals(pool, curve, start[0], end[0], level * weights[0])
        foreign = _totals(pool, curve, start[1], end[1], level * weights[1])
        room = 1 - home[0] - foreign[0]
        if room < SHARE_TOLERANCE:
            return level, (home, foreign)
        level *= 1 + room / (home[1] + foreign[1])
    return np.nan, ((np.nan, np.nan, np.nan), (np.nan, np.nan, np.nan))


@kernel(forceinline=True)
def _totals(pool: Pool, curve: ShareCurve, first: int, end: int, reach: float) -> Triple:
    """Σ s, Σ ds/dlog x and Σ s/μ over the firms from `first` to before `end`."""
    sales = slope = cost = 0.0
    while first < end and reach * pool.efficiency[first] >= curve.small:
        share = _share(reach * pool.efficiency[first], curve)
        inverse_premium = (1 - share) / (1 - share + curve.conduct * share)
        sales += share
        slope += share * (1 - share) / (1 - share + (curve.sigma - 1) * (1 - inverse_premium))
        cost += share * inverse_premium
        first += 1
    if first < end:
        x, x2, x3 = _range_sums(pool, first, end)
        x, x2, x3 = x * reach, x2 * reach**2, x3 * reach**3
        square, cube = curve.share_series
        sales += x + square * x2 + cube * x3
        slope += x + 2 * square * x2 + 3 * cube * x3
        cost += x + curve.cost_series[0] * x2 + curve.cost_series[1] * x3
    return sales, slope, cost * (curve.sigma - 1) / curve.sigma


@kernel(forceinline=True)
def _share(appeal: float, curve: ShareCurve) -> float:
    if appeal < curve.small:
        return appeal * (1 + appeal * (curve.share_series[0] + appeal * curve.share_series[1]))
    bits, width = np.float64(appeal).view(np.int64), 1 << curve.step_bits
    knot = (bits >> curve.step_bits) - curve.first_knot
    if not 0 <= knot < len(curve.spline):  # The firm has nearly the whole market, so s ≈ 1 outside the markup.
        return 1 - curve.conduct / (curve.conduct + appeal ** (1 / (curve.sigma - 1)) - 1)
    step, cubic = (bits & (width - 1)) / width, curve.spline
    return cubic[knot, 0] + step * (cubic[knot, 1] + step * (cubic[knot, 2] + step * cubic[knot, 3]))


@kernel(forceinline=True)
def _range_sums(pool: Pool, first: int, end: int) -> Triple:
    """Σ v, Σ v² and Σ v³ from `first` to before `end`."""
    front, back = first // BLOCK, (end - 1) // BLOCK
    if front == back:
        return _power_sums(pool.efficiency, first, end)
    head = _power_sums(pool.efficiency, first, (front + 1) * BLOCK)
    tail = _power_sums(pool.efficiency, back * BLOCK, end)
    return (
        head[0] + tail[0] + (pool.later[front, 0] - pool.later[back - 1, 0]),
        head[1] + tail[1] + (pool.later[front, 1] - pool.later[back - 1, 1]),
        head[2] + tail[2] + (pool.later[front, 2] - pool.later[back - 1, 2]),
    )


@kernel(forceinline=True)
def _power_sums(efficiency: Floats, first: int, end: int) -> Triple:
    plain = squares = cubes = 0.0
    for firm in range(first, end):
        value = efficiency[np.uint64(firm)]  # Unsigned, to spare the test for a negative index.
        plain, squares, cubes = plain + value, squares + value**2, cubes + value**3
    return plain, squares, cubes


@kernel(forceinline=True)
def _between(first: Pair, last: Pair, part: float) -> Pair:
    return first[0] + int((last[0] - first[0]) * part), first[1] + int((last[1] - first[1]) * part)


@kernel(forceinline=True)
def _first_below(efficiency: Floats, first: int, end: int, near: int, level: float) -> int:
    """Doubling steps from `near`, and then bisection, which so reads little memory that is not in the cache."""
    probe, step = min(max(near, first), end - 1), BLOCK
    while first <= probe < end:
        first, end, probe = (
            (probe + 1, end, probe + step) if efficiency[probe] >= level else (first, probe, probe - step)
        )
        step *= 2
    while first < end:
        middle = (first + end) // 2
        first, end = (middle + 1, end) if efficiency[middle] >= level else (first, middle)
    return first

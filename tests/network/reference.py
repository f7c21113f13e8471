"""Small economies, and the paper's algorithms written as plainly as it prints them."""

from itertools import combinations

import numpy as np

from gtrade.network import Economy, Elasticities
from gtrade.network.population import Population


def cyclic_economy():
    """Four firms in two sectors, with loops and a trade surplus of 20."""
    flows = [[0, 30, 20, 10], [5, 0, 40, 15], [0, 10, 0, 25], [10, 0, 5, 0]]
    return Economy.from_arrays(
        flows, [20, 25, 15, 40], [90, 30, 60, 0], [60, 50, 90, 0], [30, 20, 45, 85], list("aabb")
    )


def random_economy(seed, firms=25, sectors=3):
    rng = np.random.default_rng(seed)
    flows = rng.lognormal(0, 1, (firms, firms)) * (rng.random((firms, firms)) < 0.2) * (1 - np.eye(firms))
    labor, imports, exports, household = rng.lognormal(1.5, 0.7, (4, firms))
    imports[1::2], exports[1::3] = 0, 0
    exports *= rng.uniform(0.9, 1.1) * imports.sum() / exports.sum()
    return Economy.from_arrays(flows, labor, imports, exports, 2 * household, rng.integers(sectors, size=firms))


def printed_loop(e, price, demand, rho, sigma):
    """A.2 and A.7.1 with dense matrices and a damped wage: ŵ, P̂, Ê, ĉ and x̂."""
    x, identity = e.flows.toarray(), np.eye(len(e))
    inverse = np.linalg.inv(identity - (x / e.cost).T)
    total, foreign = inverse @ (e.imports / e.cost), inverse @ (e.imports / e.cost * price ** (1 - rho))
    profits, wage = e.sales - e.cost, 1.0
    for _ in range(5000):
        cost = ((1 - total) * wage ** (1 - rho) + foreign) ** (1 / (1 - rho))
        index = (e.household_sales / e.spending @ cost ** (1 - sigma)) ** (1 / (1 - sigma))
        basket = e.household_sales / e.spending * (cost / index) ** (1 - sigma)
        system = np.diag(e.sales) - x * np.outer(cost ** (1 - rho), cost ** (rho - 1)) - np.outer(basket, profits)
        final = e.exports * (demand / cost) ** (sigma - 1) + basket * (e.wage_bill * wage - e.trade_balance)
        sales = np.linalg.solve(system, final)
        implied = e.labor_cost @ ((wage / cost) ** (1 - rho) * sales) / e.wage_bill
        if abs(implied - wage) < 1e-12:
            return wage, index, (e.wage_bill * wage + profits @ sales - e.trade_balance) / e.spending, cost, sales
        wage += 0.15 * (implied - wage)
    raise AssertionError("the reference did not converge")


def bucket_order(weights, unit=None):
    """E.3 and E.5, with every score recomputed after each removal, and ties to the lowest number."""
    left, right, alive = [], [], list(range(len(weights)))

    def score(firm):
        balance = weights[alive, firm].sum() - weights[firm, alive].sum()
        return np.floor(balance / unit) if unit else balance

    while alive:
        sinks = [firm for firm in alive if not weights[firm, alive].any()]
        sources = [firm for firm in alive if not weights[alive, firm].any()]
        firm = (sinks or sources or [min(alive, key=score)])[0]
        alive.remove(firm)
        right.insert(0, firm) if sinks else left.append(firm)
    return left + right


def violating_weight(weights, order):
    return np.tril(weights[np.ix_(order, order)], -1).sum()


def sourcing_profit(scale, eta, term, cost, chosen):
    chosen = list(chosen)
    return scale * (1 + term[chosen].sum()) ** eta - cost[chosen].sum()


def best_subset(scale, eta, term, cost):
    subsets = (subset for size in range(len(term) + 1) for subset in combinations(range(len(term)), size))
    return set(max(subsets, key=lambda subset: sourcing_profit(scale, eta, term, cost, subset)))


def printed_bounds(scale, eta, term, cost):
    """F.1, a whole round at a time."""

    def settle(chosen):
        def gain(k):
            return sourcing_profit(scale, eta, term, cost, chosen | {k}) - sourcing_profit(
                scale, eta, term, cost, chosen - {k}
            )

        updated = {k for k in range(len(term)) if gain(k) > 0}
        return chosen if updated == chosen else settle(updated)

    return settle(set()), settle(set(range(len(term))))


def printed_greedy(scale, eta, term, cost, lower, upper):
    """The best of F.2.3's 2K − 2 strategies."""

    def profit(chosen):
        return sourcing_profit(scale, eta, term, cost, chosen)

    to_add = sorted(upper - lower, key=lambda k: -profit(lower | {k}))
    to_drop = sorted(upper - lower, key=lambda k: -profit(upper - {k}))
    sizes = range(2, len(to_add) + 1)
    return max([lower | set(to_add[:n]) for n in sizes] + [upper - set(to_drop[:n]) for n in sizes], key=profit)


def four_firms():
    """A population in which every earlier firm is eligible."""
    return Population(
        elasticities=Elasticities(),
        productivity=np.array([1, 1.2, 0.9, 1.5]),
        candidates=np.tile(np.arange(3, dtype=np.uint32), (4, 1)),
        supplier_weight=np.full((4, 3), 0.5, np.float32),
        supplier_cost=np.full((4, 3), 0.3, np.float32),
        import_weight=np.array([1, 0.5, 0.2, 0.8]),
        import_cost=np.ones(4),
        export_weight=np.array([0.5, 1, 0.4, 0.9]) ** 3,
        export_cost=np.full(4, 0.6),
    )

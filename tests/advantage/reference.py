"""The paper's equations, written out with no shortcuts."""

import numpy as np
from scipy.optimize import brentq

from gtrade.advantage.model import Model, lognormal_spending


def small_model(markups="bertrand", **changes):
    """Forty sectors of a few hundred sellers."""
    return Model.printed(
        markups, **{"spending": lognormal_spending(40, 1.0), "copies": 1, "fixed_cost": 4e-5} | changes
    )


def elasticity(share, markups, sigma):
    """(19), and its Cournot counterpart."""
    if markups == "constant":
        return sigma + 0 * share
    return sigma * (1 - share) + share if markups == "bertrand" else 1 / (share + (1 - share) / sigma)


def market(cost, markups, sigma):
    """Shares, markups and the price index of given sellers, by bisection on each share and a root in P."""

    def markup(share):
        return 1 / (1 - 1 / elasticity(share, markups, sigma))

    def shares(log_price):
        low, high = np.zeros(len(cost)), np.full(len(cost), 1 - 1e-13)
        for _ in range(52):
            middle = (low + high) / 2
            rises = (markup(middle) * cost / np.exp(log_price)) ** (1 - sigma) > middle
            low, high = np.where(rises, middle, low), np.where(rises, high, middle)
        return low

    floor = np.log(np.sum(cost ** (1 - sigma))) / (1 - sigma)
    log_price = brentq(lambda guess: shares(guess).sum() - 1, floor, np.log(cost[1]) + 3, xtol=1e-12)
    return shares(log_price), markup(shares(log_price)), log_price


def last_profit(cost, markups, sigma, entry_share):
    """(20) for the least efficient of these sellers, as a share of the market."""
    share = market(cost, markups, sigma)[0][-1]
    return share / elasticity(share, markups, sigma) - entry_share


def sequential_entry(cost, markups, sigma, entry_share):
    """Let firms in one at a time, solving the market each time, until one would make a loss."""
    sellers = 2
    while last_profit(cost[: sellers + 1], markups, sigma, entry_share) >= 0:
        sellers += 1
    return sellers


def ranked_costs(economy, conditions, market_index, sector, size=4000):
    """Both countries' costs of serving a market, merged and rising, and each firm's origin."""
    count = len(economy.log_advantage)
    sizes = np.zeros((2, count), int)
    sizes[:, sector] = size
    log_ranks, theta = economy.firms.log_ranks(sizes), economy.model.theta
    home = (np.exp(log_ranks[sector]) / np.exp(economy.log_advantage[sector])) ** (-1 / theta)
    foreign = np.exp(log_ranks[count + sector]) ** (-1 / theta)
    home_trade, foreign_trade = (1, conditions.tau) if market_index == 0 else (conditions.tau, 1)
    cost = np.concatenate([home_trade * conditions.wage / home, foreign_trade / foreign])
    order = np.argsort(cost)
    return cost[order], order // size


def table_2(firms, imports):
    """The moments of a frame of sector, sales and exports, sector by sector."""
    rows = []
    for _, own in firms.groupby("sector"):
        sales = (own["sales"] - own["exports"]).sort_values(ascending=False).to_numpy()
        sales = sales[sales > 0]
        upper = sales[: len(sales) // 2]
        shape = (
            -np.polyfit(np.log(upper), np.log(np.arange(1, len(upper) + 1) - 0.5), 1)[0] if len(upper) > 9 else np.nan
        )
        total = sales.sum()
        rows.append(
            [np.log(len(sales)), sales[0] / total, sales[:3].sum() / total, shape, own["exports"].sum() / total]
        )
    count, top, top3, shape, exported = np.array(rows).T
    return [
        *(count.mean(), count.std(ddof=1), count.mean() / np.median(count), top.mean(), top3.mean()),
        *(np.nanmean(shape), np.nanstd(shape, ddof=1)),
        *(exported.mean(), exported.std(ddof=1), exported.mean() / np.median(exported), np.mean(exported > 1)),
        imports / (imports + (firms["sales"] - firms["exports"]).sum()),
        *(np.corrcoef(top, exported)[0, 1], np.corrcoef(top3, exported)[0, 1]),
    ]

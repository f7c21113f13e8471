"""Section 5.5 and module 2 (section 10.2): how many suppliers from one country a buyer has."""

import numpy as np

from gtrade.numerics.arrays import Floats, Ints, ratio


def with_a_supplier(chance: Floats, subtasks: Ints, kind_share: Floats) -> Floats:
    """Pr[S ≥ 1], the share of firms that buy from the origin. (markets,)

    `chance` (markets, tasks) is π ν_k/Φ_k, the probability that it wins a subtask. Each kind of firm has its row of
    `subtasks` (kinds, tasks). Counts drawn task by task are the case in which the kinds are all their combinations.
    """
    return -np.expm1(np.log1p(-chance) @ subtasks.T) @ kind_share


def suppliers_per_buyer(chance: Floats, subtasks: Ints, kind_share: Floats) -> Floats:
    """E[S | S ≥ 1]: (35) for any distribution of subtasks, with the m_k that its numerator omits. (markets,)"""
    return ratio(chance @ (kind_share @ subtasks), with_a_supplier(chance, subtasks, kind_share), np.nan)


def supplier_shares(chance: Floats, trials: Ints, kind_share: Floats, most: int) -> Floats:
    """Pr[S = s | S ≥ 1] for s from 1 to `most`, when all tasks have one `chance` (markets,). (markets, most)

    Each kind of firm has `trials` = mK subtasks. Section 10.2 conditions each kind and then mixes them. The data
    condition the mixture, as here: firms with more subtasks are likelier to be seen at all.
    """
    counts = np.arange(1, most + 1)
    ways = np.cumprod(np.maximum(trials[:, None] - counts + 1, 0) / counts, axis=1)
    log_none = np.outer(np.log1p(-chance), trials)
    odds = (chance / (1 - chance))[:, None] ** counts
    return (np.exp(log_none) * kind_share) @ ways * odds / (-np.expm1(log_none) @ kind_share)[:, None]

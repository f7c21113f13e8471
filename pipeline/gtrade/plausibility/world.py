"""Whether a world table makes sense: that it adds up, and has each block once."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gtrade.checks import stop, warn
from gtrade.numerics.arrays import Bools, Floats, Ints, ratio

GAP_WARNS, GAP_STOPS = 0.003, 0.05
"""Between rows and their published totals, as a share of output. Rounding WIOD to whole millions leaves 0.001."""
COUNTRY_GAP = 0.15
"""The same within one country, where that rounding leaves up to 0.07."""
COST_GAP = 0.05
"""Between rows and columns, which publishers balance less closely."""
BLOCK = 0.001
"""The share of output, or of trade, from which a missing or repeated block counts."""
IMBALANCE = 0.01
"""The share of output by which inputs may exceed sales, or spending be out of all proportion to income."""
_WHOLE = "Use the whole table as it was published, or download it again"


def check_published(file: str, countries: np.ndarray, sales: Floats, published: Floats) -> None:
    """Each producer's `sales` against the total that its row gives. A misread or damaged table does not add up."""
    share, own = _gaps(countries, sales, published)
    if share > GAP_WARNS or own.max() > COUNTRY_GAP:
        cause = f"In {file}, rows do not add up to their published totals, most of all in {own.idxmax()}"
        (stop if share > GAP_STOPS else warn)("world-unbalanced", cause, f"{_WHOLE}. Check its decimal points", share)


def check_costs(file: str, countries: np.ndarray, sales: Floats, costs: Floats) -> None:
    """Each producer's `sales` against its column, value added included."""
    share, own = _gaps(countries, sales, costs)
    if share > COST_GAP:
        warn(
            "world-unbalanced",
            f"In {file}, rows and columns have different totals, most of all in {own.idxmax()}",
            _WHOLE,
            share,
        )


def check_repeats(file: str, cells: Ints, values: Floats, final: Bools) -> None:
    """Records for the same cell. A `final` one may have a record for each kind of final use."""
    counts = np.bincount(cells)[cells]
    usual = np.median(counts[final]) if final.any() else 1
    if not (extra := counts > np.where(final, usual, 1)).any():
        return
    repeated = pd.DataFrame({"cell": cells[extra], "value": np.abs(values[extra])})
    total, again = np.abs(values).sum(), repeated["value"][repeated.duplicated("cell")].sum()
    copied = repeated["value"][repeated.duplicated()].sum()
    if copied > max(again / 2, BLOCK * total):
        stop(
            "world-repeated",
            f"In {file}, flows are listed twice, and would count twice",
            "Keep one of each",
            copied / total,
        )
    elif again > BLOCK * total:
        cause = f"In {file}, several rows have the same origin, sector, destination and use, and were added up"
        warn("world-repeated", cause, "Check that they are parts, and not other years or editions", again / total)


def check_flows(file: str, countries: Sequence[str], sectors: Sequence[str], inputs: Floats, final: Floats) -> None:
    """The flows themselves. `inputs` is (origin, sector, destination, buying sector); `final` lacks the last."""
    sold = inputs.sum(axis=3)
    output, bought = sold.sum(axis=2) + final.sum(axis=2), inputs.sum(axis=(0, 1))
    total = max(np.abs(output).sum(), np.finfo(float).tiny)
    producers = np.array([[f"{country} {sector}" for sector in sectors] for country in countries])

    def lacking(what: str, names: np.ndarray, values: Floats, surely: bool = True) -> bool:
        if found := (share := values.sum() / total) > BLOCK:
            cause = f"In {file}, {what}: {_largest(names, values)}"
            (stop if surely else warn)("world-missing-block", cause, _WHOLE, share)
        return bool(found)

    income, spending = (output - bought).sum(axis=1), final.sum(axis=(0, 1))
    # Households as employers buy nothing anywhere, and a small table may have other sectors like them.
    buys_elsewhere = (bought > 0).sum(axis=0) > np.maximum((output > 0).sum(axis=0) / 2, 1)
    missing = [
        lacking("sectors buy but sell nothing", producers, bought * (output == 0)),
        lacking("countries have no final use", np.array(countries), output.sum(axis=1) * (spending == 0)),
        lacking("sectors sell but buy nothing", producers, output * (bought == 0) * buys_elsewhere, surely=False),
    ]
    if any(missing):
        return
    _check_pairs(file, countries, {"inputs": sold.sum(axis=1), "final goods": final.sum(axis=1)})
    if (share := (excess := np.maximum(bought - output, 0)).sum() / total) > IMBALANCE:
        warn(
            "world-unbalanced",
            f"In {file}, sectors buy more than they sell: {_largest(producers, excess)}",
            _WHOLE,
            share,
        )
    apart = np.abs(income - spending) * ((income > 2 * spending) | (spending > 2 * income))
    if (share := apart.sum() / total) > IMBALANCE:
        cause = (
            f"In {file}, countries spend over twice or under half their income: {_largest(np.array(countries), apart)}"
        )
        warn("world-unbalanced", cause, f"Check that all are in one money unit. {_WHOLE}", share)
    by_sector = output.sum(axis=0)
    if len(sectors) > 2 and np.allclose(2 * output[:, by_sector.argmax()], output.sum(axis=1), rtol=0.001):
        stop(
            "world-totals", f"In {file}, the sector {sectors[by_sector.argmax()]} is the sum of the others", "Remove it"
        )


def _check_pairs(file: str, countries: Sequence[str], blocks: dict[str, Floats]) -> None:
    """Pairs without any flow, though their sizes suggest a large one. Each block is (origin, destination)."""
    pairs = np.array([[f"{origin} to {destination}" for destination in countries] for origin in countries])
    for kind, flows in blocks.items():
        trade = np.maximum(flows - np.diag(np.diag(flows)), 0)
        expected = ratio(np.outer(trade.sum(axis=1), trade.sum(axis=0)), trade.sum() ** 2)
        np.fill_diagonal(expected, ratio(flows.sum(axis=0), flows.sum()))
        if (absent := expected * (flows == 0) * (expected > BLOCK)).any():
            warn("world-missing-block", f"In {file}, no {kind} go from {_largest(pairs, absent)}", _WHOLE)


def _gaps(countries: np.ndarray, ours: Floats, theirs: Floats) -> tuple[float, pd.Series]:
    """The gap as a share of all output, and of each country's."""
    parts = pd.DataFrame({"gap": np.abs(ours - theirs), "size": np.maximum(np.abs(ours), np.abs(theirs))})
    own = parts.groupby(countries).sum()
    return float(ratio(*own.sum())), pd.Series(ratio(own["gap"], own["size"]), own.index)


def _largest(names: np.ndarray, values: Floats) -> str:
    order = np.argsort(-values.ravel(), kind="stable")[: np.count_nonzero(values)]
    return ", ".join(names.ravel()[order[:4]]) + (f" and {len(order) - 4} more" if len(order) > 4 else "")

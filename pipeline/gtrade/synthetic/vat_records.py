"""Turn a synthetic network into the records that a central bank would hold, so that Appendix C has work to do.

Some firms split into several VAT identifiers, and many small businesses without staff trade with the sample.
"""

import numpy as np
import pandas as pd

from gtrade.numerics.arrays import Ints, sum_by
from gtrade.synthetic.belgium import BILLION, total_targets
from gtrade.synthetic.identifiers import identifiers

YEAR = 2012
GROUPS = 0.04
"""Share of firms with several identifiers."""
GROUP_TAIL, LARGEST_GROUP = 2.4, 372
"""The number of further identifiers follows Zipf's law with this exponent, which is aimed at Table 10."""
FOREIGN_OWNED = 0.15
INTERNAL_SALES = 0.1
"""A subsidiary's sales to its head, over its other sales."""
AMOUNTS = ["labor_cost", "imports", "exports", "tangible_assets", "household_sales"]


def as_recorded(firms: pd.DataFrame, links: pd.DataFrame, seed: int = 0) -> dict[str, pd.DataFrame]:
    """The tables firms, links, ownership and foreign_parents, which clean back to the network given."""
    rng, count = np.random.default_rng([seed, 64]), len(firms)
    outsiders, firms, outside_links = _outsiders(firms, rng)
    extra = np.zeros(count, int)
    grouped = np.argsort(np.log(firms["sales"].to_numpy()) + rng.normal(0, 2, count))[-round(GROUPS * count) :]
    extra[grouped] = np.sort(np.minimum(rng.zipf(GROUP_TAIL, len(grouped)), LARGEST_GROUP - 1))

    # Rows are the heads, then the outsiders, then the subsidiaries.
    parent, first = np.repeat(np.arange(count), extra), count + len(outsiders)
    subsidiary = first + np.arange(len(parent))
    part = rng.uniform(0.2, 0.9, len(parent)) / (1 + extra[parent])
    heads = firms.assign(**{name: firms[name] * (1 - sum_by(parent, part, count)) for name in AMOUNTS})
    subsidiaries = firms.iloc[parent].assign(**{name: firms[name].to_numpy()[parent] * part for name in AMOUNTS})
    accounts = pd.concat([heads, outsiders, subsidiaries], ignore_index=True)

    seller, buyer = (_any_member(links[end].to_numpy(), extra, first, rng) for end in ("seller", "buyer"))
    links = pd.concat([links.assign(seller=seller, buyer=buyer), outside_links])
    sales = (
        accounts["exports"]
        + accounts["household_sales"]
        + sum_by(links["seller"].to_numpy(), links["value"], len(accounts))
    )
    internal = pd.DataFrame(
        {"seller": subsidiary, "buyer": parent, "value": INTERNAL_SALES * sales.to_numpy()[subsidiary]}
    )
    sales[subsidiary] *= 1 + INTERNAL_SALES
    links = pd.concat([links, internal], ignore_index=True)

    names = identifiers("V", len(accounts))
    table = accounts[AMOUNTS[:-1]].assign(total_assets=2 * accounts["tangible_assets"], year=YEAR)
    table.insert(0, "sales", sales)
    table.insert(0, "sector", accounts["sector"].astype("category").cat.rename_categories("{:02}".format))
    table.insert(0, "firm_id", names)
    ends = {end: pd.Categorical.from_codes(links[end], names, validate=False) for end in ("seller", "buyer")}
    return {"firms": table, "links": links.assign(**ends)} | _stakes(names, parent, subsidiary, count, rng)


def _outsiders(firms: pd.DataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The rest of Table 11, each with one link to the sample; and the sample with those sales out of final demand."""
    totals = total_targets()
    rest = (totals.loc["all"] - totals.loc["sample"]) * len(firms) / totals.loc["sample", "firms"]
    count = round(rest["firms"])
    size = rng.lognormal(0, 1.2, count)
    size *= BILLION / size.sum()
    # What the sample's households seem to buy includes outsiders' purchases. Outsiders sell the sample as much.
    each_way = (rest["sales"] - rest["value_added"] - rest["imports"]) / 2
    buys, own = np.arange(count) % 2 == 0, len(firms) + np.arange(count)
    partner = rng.integers(len(firms), size=count)
    final = firms["household_sales"].to_numpy()
    partner[buys] = np.repeat(np.arange(len(firms)), rng.multinomial(buys.sum(), final / final.sum()))
    value = size * each_way / size[~buys].sum() * BILLION
    served = sum_by(partner[buys], size[buys], len(firms))
    lost = final * (served > 0) * min(1, each_way * BILLION / final[served > 0].sum())
    value[buys] = size[buys] * lost[partner[buys]] / served[partner[buys]]

    outsiders = pd.DataFrame({"sector": rng.choice(firms["sector"].to_numpy(), count), "labor_cost": 0.0}).assign(
        imports=size * rest["imports"],
        exports=size * rest["exports"],
        tangible_assets=np.nan,
        household_sales=size * (rest["sales"] - rest["exports"] - each_way),
    )
    links = {"seller": np.where(buys, partner, own), "buyer": np.where(buys, own, partner), "value": value}
    return outsiders, firms.assign(household_sales=final - lost), pd.DataFrame(links)


def _any_member(firm: Ints, extra: Ints, first: int, rng: np.random.Generator) -> Ints:
    """For each link's end, the firm's head or one of its subsidiaries, which are numbered from `first`."""
    member = firm.copy()
    shared = np.flatnonzero(extra[firm])
    pick = rng.integers(extra[firm[shared]] + 1)
    member[shared] = np.where(pick == 0, firm[shared], first + (extra.cumsum() - extra)[firm[shared]] + pick - 1)
    return member


def _stakes(
    names: pd.Index, parent: Ints, subsidiary: Ints, count: int, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Most groups are joined by a head's majority, and some by a foreign parent that each member spells its own way."""
    foreign = (rng.random(count) < FOREIGN_OWNED)[parent]
    minority = rng.integers(count, size=(2, len(parent)))
    ownership = {
        "owner": names[np.r_[parent[~foreign], minority[0]]],
        "owned": names[np.r_[subsidiary[~foreign], minority[1]]],
        "share": np.r_[rng.uniform(0.5, 1, (~foreign).sum()), rng.uniform(0.1, 0.49, len(parent))].round(2),
    }
    heads = np.unique(parent[foreign])
    word = {head: "".join(rng.choice(list("abcdefghijklmnopqrstuvwxyz"), 12)) for head in heads}
    spellings = [f"{word[head].title()} Holding N.V." for head in heads]
    spellings += [
        f"{word[head].upper()} {rng.choice(['HOLDING NV', 'HOLDINGS', 'Holding'])}" for head in parent[foreign]
    ]
    parents = {"firm_id": names[np.r_[heads, subsidiary[foreign]]], "parent": pd.array(spellings, str), "share": 1.0}
    return {"ownership": pd.DataFrame(ownership), "foreign_parents": pd.DataFrame(parents)}

"""A schedule's goods as a tree: all goods, then either sectors, or chapters, headings and ever finer products."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from gtrade.checks import warn
from gtrade.errors import InputError, Problem
from gtrade.firms.activities import UNKNOWN, activity_sectors, overlap
from gtrade.firms.products import product_digits, product_sectors, read_concordance
from gtrade.numerics.arrays import Bools, Floats, Ints
from gtrade.storage.source import Source
from gtrade.tariffs.lines import ALL, Lines
from gtrade.tariffs.partners import some
from gtrade.world.sectors import Sector

CHAPTER, HEADING, SUBHEADING = 2, 4, 6
"""Digits. Countries share the first six, and add their own."""
OTHERS = "*"
"""After a code, it stands for the national lines under it that the schedule does not list."""
_EVERYTHING = (ALL, "tradable", "total", "*")


@dataclass(frozen=True, eq=False)
class Goods:
    """Every good comes after the one that holds it. The first is all goods. Arrays are by good."""

    codes: list[str]
    parent: Ints
    """-1 for all goods, and for sectors that are not tradable."""
    sector: Ints
    unit: Bools
    """The goods that a sector's mean is taken over: subheadings, or else the sector itself."""

    @cached_property
    def digits(self) -> Ints:
        return np.array([len(code) for code in self.codes])

    @cached_property
    def levels(self) -> list[Ints]:
        """The goods of each length of code, from the widest."""
        return [np.flatnonzero(self.digits == length) for length in np.unique(self.digits)[1:]]


@dataclass(frozen=True, eq=False)
class Placed:
    """Where a schedule's distinct labels lie in its tree. One that spans sectors has a row for each."""

    goods: Goods
    rows: pd.DataFrame
    """`good` (the label), `node`, and the `share` of that node which the label makes up."""


def place_goods(lines: Lines, sectors: Sequence[Sector], concordance: Source | None) -> Placed:
    labels = sorted(lines.records["good"].unique())
    general = [label for label in labels if label.lower() in _EVERYTHING]
    labels = [label for label in labels if label not in general]
    if lines.goods != "product":
        goods, rows = _sectors(labels, lines, sectors)
    elif concordance is None:
        remedy = "Set firms.concordance to a file from WITS (HS to ISIC) or Eurostat (CN to CPA)"
        raise InputError(Problem(lines.name, "its products need a concordance", remedy))
    else:
        goods, rows = _products(labels, sectors, concordance)
    if unknown := sorted(set(labels) - set(rows["good"])):
        what = "products" if lines.goods == "product" else "sectors"
        cause = f"these {what} are in no sector of the world table: {some(unknown)}"
        remedy = "Use a concordance of the same edition" if what == "products" else "Use the table's codes, or isic3:NN"
        if len(unknown) == len(labels):
            raise InputError(Problem(lines.name, cause, remedy))
        warn("tariff-goods", f"In {lines.name}, {cause}. Their rates are not used", remedy)
    return Placed(
        goods, pd.concat([rows, pd.DataFrame({"good": general, "node": 0, "share": 1.0})]).astype({"node": int})
    )


def sector_shares(labels: Sequence[str], sectors: Sequence[Sector], scheme: str = "sector") -> Floats:
    """The share of each sector that each label makes up. (label, sector)

    A label is one of the table's codes or names, or ISIC divisions such as isic3:15;16. Under the `scheme` isic3 or
    isic4 it needs no prefix.
    """
    shares = np.zeros((len(labels), len(sectors)))
    by_division = cache(
        lambda isic: overlap(sectors, [Sector("", "", True, isic=isic, divisions=(d,)) for d in range(100)])
    )
    for row, label in enumerate(labels):
        text = label.lower() if scheme == "sector" else f"{scheme}:{label}"
        if found := re.fullmatch(r"isic([34]):(\d\d?(?:(?:-|[;, ]+)\d\d?)*)", text):
            spans = [span.split("-") for span in re.split(r"[;, ]+", found[2])]
            divisions = {division for span in spans for division in range(int(span[0]), int(span[-1]) + 1)}
            shares[row] = by_division(int(found[1]))[:, sorted(divisions)].sum(axis=1)
    if scheme == "sector":
        own = activity_sectors(list(labels), sectors, "table")
        shares[own != UNKNOWN, own[own != UNKNOWN]] = 1
    return shares


def _sectors(labels: Sequence[str], lines: Lines, sectors: Sequence[Sector]) -> tuple[Goods, pd.DataFrame]:
    shares = sector_shares(labels, sectors, lines.goods)
    label, sector = np.nonzero(shares)
    rows = pd.DataFrame(
        {"good": np.array(labels, dtype=str)[label], "node": sector + 1, "share": shares[label, sector]}
    )
    parent = np.array([-1, *(0 if sector.tradable else -1 for sector in sectors)])
    place = np.arange(-1, len(sectors))
    return Goods(["", *["."] * len(sectors)], parent, place, place >= 0), rows


def _products(labels: Sequence[str], sectors: Sequence[Sector], concordance: Source) -> tuple[Goods, pd.DataFrame]:
    listed = dict(zip(labels, product_digits(labels), strict=True))
    known = {code[:SUBHEADING] for code in read_concordance(concordance, sectors)[0]}
    own = {code for code in listed.values() if len(code) >= CHAPTER}
    wider = {code[:length] for code in own | known for length in range(0, len(code), 2)}
    others = {code + OTHERS for code in wider if len(code) >= SUBHEADING}
    codes = sorted(own | known | wider | others, key=lambda code: (len(code), code))
    node = {code: place for place, code in enumerate(codes)}
    parent = np.array([node[code[: (len(code) - 1) // 2 * 2]] if code else -1 for code in codes])
    # A leading zero tells `product_sectors` that none was lost.
    sector = product_sectors(["00", *(code.rstrip(OTHERS) for code in codes[1:])], concordance, sectors)
    tradable = np.array([*(sector.tradable for sector in sectors), False])[sector]
    unit = np.array([len(code) == SUBHEADING or (len(code) < SUBHEADING and code not in wider) for code in codes])
    unit &= sector != UNKNOWN
    used = {code[:length] for code in (*known, *np.array(codes)[unit]) for length in range(CHAPTER, SUBHEADING + 1)}
    rows = [(label, node[code], 1.0) for label, code in listed.items() if code[:SUBHEADING] in used]
    return Goods(codes, parent, np.where(tradable, sector, UNKNOWN), unit & tradable), pd.DataFrame(
        rows, columns=["good", "node", "share"]
    )

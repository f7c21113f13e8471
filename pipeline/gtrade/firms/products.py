"""From HS and CN products to a world table's sectors, through a concordance from WITS or Eurostat."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from gtrade.errors import InputError, Problem
from gtrade.firms.activity_column import ActivityColumn
from gtrade.firms.coverage import UNKNOWN
from gtrade.numerics.arrays import Bools, Ints
from gtrade.storage.frames import as_source
from gtrade.storage.grid import read_grid
from gtrade.storage.headers import SEARCHED_ROWS, simplify
from gtrade.storage.schema import Column, Kind
from gtrade.storage.source import Source
from gtrade.storage.tabular import read_table
from gtrade.world.sectors import Sector

_PRODUCT_HEADING = r"(hs|cn|nc)(\d*|combined)(product)?(code)?"
_ACTIVITY_HEADINGS = {
    r"isic(rev|revision)?2(product)?(code)?": "isic2",
    r"naics\d*(product)?(code)?": "naics",
    r"(us)?sic(1987|87)?(product)?(code)?": "sic",
    r"isic(rev|revision)?31?(product)?(code)?": "isic3",
    r"isic(rev|revision)?4(product)?(code)?": "isic4",
    r"(cpa(1996|2002)|nace(rev)?11?)(code)?": "nace1",
    r"(cpa(2008|ver)?(2[12])?|nace(rev)?2)(code)?": "nace2",
}
_PREFIXES = (8, 6, 4, 2)
_HEADING_DIGITS = 4


def product_sectors(products: Sequence[str], concordance: Source, sectors: Sequence[Sector]) -> Ints:
    """The position of each distinct product's sector, or `UNKNOWN`.

    A product that the concordance lacks, as one from another edition may, takes the commonest sector among
    those that share its first six digits, or else its first four.
    """
    listed, places = read_concordance(concordance, sectors)
    votes: dict[str, Counter[int]] = defaultdict(Counter)
    for code, place in sorted(zip(listed, places.tolist(), strict=True)):
        for prefix in {code[:length] for length in _PREFIXES} if place != UNKNOWN else ():
            votes[prefix][place] += 1

    def sector(code: str) -> int:
        prefixes = (code[:length] for length in _PREFIXES if length >= _HEADING_DIGITS)
        return next((votes[prefix].most_common(1)[0][0] for prefix in prefixes if prefix in votes), UNKNOWN)

    return np.array([sector(code) for code in product_digits(products)], dtype=np.int32)


def nested_products(products: Sequence[str]) -> Bools:
    """Which codes hold another of these, as the chapter 87 and the heading 8703 hold 870323."""
    digits = product_digits(products)
    wider = {code[:length] for code in digits for length in range(2, len(code))}
    return np.array([code in wider for code in digits], dtype=bool)


def read_concordance(source: Source, sectors: Sequence[Sector]) -> tuple[list[str], Ints]:
    """The digits of every product that a concordance lists, and the position of its sector or `UNKNOWN`."""
    product, activity, scheme = _headings(source)
    format = source.format.model_copy(update={"columns": {"product": product, "activity": activity}})
    columns = [Column("product", Kind.TEXT), Column("activity", Kind.TEXT, blanks=True)]
    records = read_table(as_source(source, format=format), columns).dropna()
    places = np.array(ActivityColumn(list(records["activity"].cat.categories), sectors, guessed=False).read_as(scheme))
    return product_digits(records["product"].tolist()), places[records["activity"].cat.codes]


def _headings(source: Source) -> tuple[str, str, str]:
    """The columns of products and activities, and the classification that the second heading names."""
    grid = read_grid(source)
    for index in range(min(len(grid), SEARCHED_ROWS)):
        row = {simplify(cell): cell for cell in grid.row(index)}
        product = next((cell for name, cell in row.items() if re.fullmatch(_PRODUCT_HEADING, name)), None)
        for pattern, scheme in _ACTIVITY_HEADINGS.items():
            activity = next((cell for name, cell in row.items() if re.fullmatch(pattern, name)), None)
            if product and activity:
                return product, activity, scheme
    remedy = "Head them like 'HS 2002 Product Code' and 'ISIC Revision 3 Product Code', or 'CN 2021' and 'CPA 2.1'"
    raise InputError(Problem(source.name, "no row names a column of products and a column of activities", remedy))


def product_digits(codes: Sequence[str]) -> list[str]:
    """Each code's digits, with the zeros that it lost if a program took 0101.10 or 010110 for a number."""
    zeros_kept = any(code.startswith("0") for code in codes)
    # French customs add a ninth digit; among ten-digit codes, nine digits mean a lost zero.
    national = max(map(len, codes), default=0) == 9

    def restore(code: str) -> str:
        if dotted := re.fullmatch(r"(\d{3,4})[.,](\d{1,2})", code):
            return dotted[1].zfill(4) + dotted[2].ljust(2, "0")
        digits = re.sub(r"\D", "", code)
        if zeros_kept or not code.isdigit():
            return digits
        return digits.zfill(9 if national else len(digits) + len(digits) % 2)

    return [restore(code) for code in codes]

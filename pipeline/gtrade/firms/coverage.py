"""Which of a table's sectors holds which activities."""

from collections.abc import Sequence

import numpy as np

from gtrade.firms.classifications import classes, in_isic
from gtrade.numerics.arrays import Floats, ratio
from gtrade.world.sectors import SHARED, Sector

UNKNOWN = -1


class Coverage:
    """Finds the sector of an activity code, by as many digits as the sector list tells apart."""

    def __init__(self, sectors: Sequence[Sector]) -> None:
        self.revision = max((sector.isic for sector in sectors), default=0)
        self._holders: dict[str, int] = {}
        for place, sector in enumerate(sectors):
            for prefix in sector.activities:
                self._holders.setdefault(prefix, place)

    def place(self, scheme: str, digits: str) -> int:
        """The position of a code's sector, or `UNKNOWN`. A code that spans several sectors takes the main one."""
        if not self.revision or not (isic := in_isic(self.revision, scheme, digits)):
            return UNKNOWN
        prefixes = [f"{scheme}:{digits[:n]}" for n in (4, 3, 2)] + [isic[:n] for n in (4, 3, 2)]
        return next((self._holders[prefix] for prefix in prefixes if prefix in self._holders), UNKNOWN)

    def is_coarse(self, scheme: str, digits: str) -> bool:
        """Whether more digits would tell apart sectors within the code's division."""
        isic = in_isic(self.revision, scheme, digits) if self.revision and len(digits) < 4 else None
        within = {place for prefix, place in self._holders.items() if isic and prefix.startswith(isic)}
        return bool(within - {self.place(scheme, digits)})


def overlap(sectors: Sequence[Sector], others: Sequence[Sector]) -> Floats:
    """The share of each sector's ISIC classes that lies in each of the `others`, in either revision. (sector, other)

    A row sums to 1, or to 0 if the `others` hold none of the sector.
    """
    own, theirs = Coverage(sectors), Coverage(others)
    counts, scheme = np.zeros((len(sectors), len(others) + 1)), f"isic{own.revision}"
    shared = [tuple(prefix[1:] for prefix in sector.classes if prefix[0] == SHARED) for sector in sectors]
    for code in classes(scheme):
        holder = own.place(scheme, code)
        rows = [place == holder or code.startswith(prefixes) for place, prefixes in enumerate(shared)]
        counts[rows, theirs.place(scheme, code)] += 1
    return ratio(counts[:, :-1], counts[:, :-1].sum(axis=1, keepdims=True))

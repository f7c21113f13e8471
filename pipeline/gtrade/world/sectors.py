"""Sectors, and the part that each plays in the models."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pandas as pd

SHARED = "~"


@dataclass(frozen=True)
class Sector:
    """One sector of a world table."""

    code: str
    name: str
    tradable: bool
    merchant: bool = False
    """Firms' accounts count goods for resale as inputs and world tables do not, so labour shares differ."""
    dropped: bool = False
    """Left out of the models, because tax files do not cover it."""
    isic: int = 0
    """The ISIC revision of `divisions`, 3 or 4; 0 if there are none."""
    divisions: tuple[int, ...] = ()
    """The two-digit activities that it holds, but for any `classes` of other sectors."""
    aliases: tuple[str, ...] = ()
    """Other codes for it, or for its parts."""
    classes: tuple[str, ...] = ()
    """What it holds of other sectors' divisions, as in '242' or 'nace2:2442'. '~272' is a code that it shares with
    another sector, which takes the firms."""

    @property
    def activities(self) -> tuple[str, ...]:
        """Its `classes` and `divisions`, as codes."""
        return (*self.classes, *(f"{division:02}" for division in self.divisions))


def sectors_frame(sectors: Sequence[Sector]) -> pd.DataFrame:
    """A row for each sector, in the layout of a sector list."""
    frame = pd.DataFrame(map(asdict, sectors))
    frame["divisions"] = [" ".join(f"{division:02}" for division in sector.divisions) for sector in sectors]
    for name in ("aliases", "classes"):
        frame[name] = [" ".join(codes) for codes in frame[name]]
    return frame


def sectors_from(frame: pd.DataFrame) -> tuple[Sector, ...]:
    """The sectors of a sector list, where divisions are written like '30 32-33'."""
    return tuple(
        Sector(
            code=row.code,
            name=row.name,
            tradable=bool(int(row.tradable)),
            merchant=bool(int(row.merchant)),
            dropped=bool(int(row.dropped)),
            isic=int(row.isic),
            divisions=_divisions(row.divisions),
            aliases=tuple(row.aliases.split()),
            classes=tuple(getattr(row, "classes", "").split()),
        )
        for row in frame.itertuples()
    )


def _divisions(text: str) -> tuple[int, ...]:
    spans = [span.split("-") for span in text.split()]
    return tuple(division for span in spans for division in range(int(span[0]), int(span[-1]) + 1))

"""Settings of the world table, the firms and their synthetic stand-ins."""

from typing import Literal

from pydantic import Field

from gtrade.settings.base import Section, TableFormat, UserPath


class WorldSettings(Section):
    """The world input-output table."""

    file: UserPath | None = None
    """World table. Left out, it is synthetic."""
    home: str = "FRA"
    """The country whose firms are in the model."""


class FirmTables(Section):
    """How to read the tables in the folder of firms."""

    firms: TableFormat = TableFormat()
    exports: TableFormat = TableFormat()
    imports: TableFormat = TableFormat()


class FirmSettings(Section):
    """The home country's firms and their customs records."""

    folder: UserPath | None = None
    """Folder with the tables firms, exports and imports. Left out, firms are synthetic."""
    tables: FirmTables = FirmTables()


class SyntheticSettings(Section):
    """The synthetic world and firms."""

    firms: int = Field(417_657, ge=1, le=50_000_000)
    """Number of firms."""


FinalImports = Literal["domestic", "direct"]

"""Settings of `gtrade export`."""

from pydantic import Field

from gtrade.settings.base import Section


class Disclosure(Section):
    """What `gtrade export` suppresses. The defaults are the French rule."""

    min_firms: int = Field(3, ge=2)
    """The fewest firms that a cell may hold."""
    max_top_share: float = Field(0.85, gt=0, le=1)
    """No firm may make up this share of a cell, or more."""
    significant_digits: int | None = Field(None, ge=1)
    """Round whatever comes from firms' records to this many digits."""

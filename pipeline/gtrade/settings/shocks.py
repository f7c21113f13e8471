"""Settings of the shocks model."""

from gtrade.settings.base import Section


class ShocksSettings(Section):
    """Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)."""

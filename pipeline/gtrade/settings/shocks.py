"""Settings of the shocks model."""

from gtrade.settings.base import Section
from gtrade.settings.data import FinalImports


class ShocksSettings(Section):
    """Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022)."""

    final_imports: FinalImports = "domestic"

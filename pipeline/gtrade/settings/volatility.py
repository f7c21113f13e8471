"""Settings of the volatility model."""

from gtrade.settings.base import Section


class VolatilitySettings(Section):
    """Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014)."""

"""Settings of the advantage model."""

from gtrade.settings.base import Section


class AdvantageSettings(Section):
    """Granular Comparative Advantage (Gaubert and Itskhoki 2016)."""

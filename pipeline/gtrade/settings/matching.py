"""Settings of the matching model."""

from gtrade.settings.base import Section


class MatchingSettings(Section):
    """Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018)."""

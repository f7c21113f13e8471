"""Settings of the network model."""

from gtrade.settings.base import Section


class NetworkSettings(Section):
    """Trade and Domestic Production Networks (Tintelnot, Kikkawa, Mogstad and Dhyne)."""

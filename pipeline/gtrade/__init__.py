"""Firm-level ("granular") trade models, on synthetic or confidential data."""

import lazy_loader

from gtrade import aliases as _aliases

_aliases.install()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""Firm-to-Firm Trade (Eaton, Kortum and Kramarz 2018): trade through random meetings of sellers and buyers."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

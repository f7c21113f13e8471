"""Foreign Shocks as Granular Fluctuations (di Giovanni, Levchenko and Mejean 2022).

Changes are logarithms of the paper's hats until they are reported, as net percentages.
Axes run from seller to buyer: origin, sector sold, destination, buying sector.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

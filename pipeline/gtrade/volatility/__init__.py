"""Firms, Destinations, and Aggregate Fluctuations (di Giovanni, Levchenko and Mejean 2014).

A unit is a firm in one destination, and a cell is a sector in one destination. Where an array has two axes of time,
the year τ of the weights comes before the year t of the shocks. Variances divide by T - 1.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

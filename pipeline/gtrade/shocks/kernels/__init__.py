"""The compiled loops of a sweep. Sums are made block by block, so no result depends on the number of threads."""

from gtrade.aliases import forwarding

__getattr__ = forwarding(__name__)

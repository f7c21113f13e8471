"""Decide which cells may not leave a secure data centre, and audit what does."""

from gtrade.report.disclosure.one_table import SUPPORT, releasable, suppression
from gtrade.report.disclosure.rule import PRIMARY, RELEASED, SECONDARY

__all__ = ["PRIMARY", "RELEASED", "SECONDARY", "SUPPORT", "releasable", "suppression"]

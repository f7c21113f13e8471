"""Firm-level data: readers, cleaning and harmonisation."""

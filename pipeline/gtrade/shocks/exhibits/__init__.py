"""Layouts of the paper's tables and figures. They import neither numba nor scipy, so their jobs start quickly."""

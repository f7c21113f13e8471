"""Imported last by the process that forks jobs, to do once what its libraries put off until their first use."""

import sys
from importlib import import_module

if numba := sys.modules.get("numba"):
    numba.njit(lambda: None)()  # Not a parallel kernel: threads do not survive a fork.
if "matplotlib" in sys.modules:
    for module in ("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "fontTools.subset"):
        import_module(module)

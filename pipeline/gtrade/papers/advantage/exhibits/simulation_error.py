"""How far simulation alone can leave one of our numbers from the printed one."""

from typing import Any

import numpy as np

PAPER_SIMULATIONS = 300
"""The paper pools this many economies for its sectoral trade elasticities and gains. Elsewhere it names no number."""


def gap_error(by_draw: Any, paper_draws: int = 1) -> Any:
    """The standard error of the gap between our mean over draws and the paper's over `paper_draws`.

    It is a number for a series, and one for each column of a frame.
    """
    return by_draw.std() * np.sqrt(1 / len(by_draw) + 1 / paper_draws)

"""The two three-firm economies of Appendix B."""

from typing import Literal

from gtrade.errors import InputError
from gtrade.network.economy import Economy

FLOWS = {1: [[0, 50, 50], [0, 0, 50], [0, 0, 0]], 2: [[0, 0, 0], [0, 0, 100], [0, 50, 0]]}
HOUSEHOLD_SALES = {1: [100, 150, 100], 2: [200, 100, 50]}


def example_economy(number: Literal[1, 2]) -> Economy:
    """An economy of Table 8. The two agree on every firm's totals, and differ in who buys from whom.

    Args:
        number: 1 or 2.

    Returns:
        Three firms, of which the first imports and the last exports.
    """
    if number not in tuple(FLOWS):
        raise InputError(f"There is no example economy {number!r}. Choose 1 or 2.")
    return Economy.from_arrays(FLOWS[number], [50, 100, 50], [100, 0, 0], [0, 0, 100], HOUSEHOLD_SALES[number])

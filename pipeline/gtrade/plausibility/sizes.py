"""A size of 10 where 10% was meant."""

from gtrade.checks import stop, warn

DOUBTFUL = 1.0
"""From here a size may be a percentage: 1 doubles a price, which some users do mean."""
MISTAKEN = 3.0


def check_size(size: float, what: str = "The size") -> None:
    """Warn from +100%, and stop from +300%. `what` starts the message."""
    if size >= DOUBTFUL:
        notify = stop if size >= MISTAKEN else warn
        cause = f"{what} is {size:g}, which means {size:+,.0%}"
        notify("size-in-percent", cause, f"For {size:g} percent, write {size:g}% or {size / 100:g}")

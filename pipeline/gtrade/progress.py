"""Progress within a long job, which goes to the log and from there to the terminal."""

import logging
import time
from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")

EVERY_SECONDS = 1.0

log = logging.getLogger(__name__)


def steps(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, logging "economies 12/100, about 40 s left" now and then. `total` defaults to their number."""
    total = len(items) if total is None and isinstance(items, Sized) else total
    started = said = time.monotonic()
    for done, item in enumerate(items, start=1):
        yield item
        if (now := time.monotonic()) - said >= EVERY_SECONDS:
            said = now
            if total and done < total:
                log.info("%s %d/%d, about %s left", what, done, total, _span((now - started) * (total / done - 1)))
            else:
                log.info("%s %d", what, done)


def _span(seconds: float) -> str:
    return f"{max(seconds, 1):.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"

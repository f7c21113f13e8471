"""The errors that reach a user. Each says what went wrong and what to try next."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

ROWS_CITED = 5


class GtradeError(Exception):
    """Base of every error that gtrade raises on purpose."""

    exit_status = 1


class ConvergenceError(GtradeError):
    """A solver stopped without a solution."""


@dataclass(frozen=True)
class Problem:
    """One fault in an input file. It cites rows, never their values, which may be confidential."""

    file: str
    cause: str
    remedy: str
    column: str | None = None
    rows: Sequence[int] = ()

    def __str__(self) -> str:
        place = [self.file]
        if self.column is not None:
            place.append(f"column {self.column!r}")
        if len(self.rows):
            place.append(cite_rows(self.rows))
        return f"{', '.join(place)}: {self.cause}. {self.remedy}{'' if self.remedy[-1] in '.?' else '.'}"


class InputError(GtradeError, ValueError):
    """Bad input or settings: one message, or every problem found."""

    exit_status = 2

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


@contextmanager
def gathering() -> Iterator[Callable[[], AbstractContextManager[None]]]:
    """Report all problems at once: each `with attempt():` block may fail, and the whole fails at its end."""
    problems: list[Problem | str] = []

    @contextmanager
    def attempt() -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.extend(error.problems)

    yield attempt
    if problems:
        raise InputError(*{str(problem): problem for problem in problems}.values())


def cite_rows(rows: Sequence[int]) -> str:
    """'row 7', or 'rows 7, 9, 12, 13, 20 and 4,031 more'."""
    listed = ", ".join(str(row) for row in rows[:ROWS_CITED])
    more = f" and {len(rows) - ROWS_CITED:,} more" if len(rows) > ROWS_CITED else ""
    return f"{'row' if len(rows) == 1 else 'rows'} {listed}{more}"


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them all if none is near."""
    known = list(known)
    by_lowercase = {name.lower(): name for name in known}
    near = get_close_matches(word.lower(), by_lowercase, n=1)
    return f"Did you mean {by_lowercase[near[0]]!r}?" if near else f"Choose from: {', '.join(known)}."

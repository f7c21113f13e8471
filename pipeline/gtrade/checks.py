"""Warnings and stops: doubts about a result, which travel with it.

Call `warn` or `stop` from anywhere. In Python they are a `GtradeWarning` and an `InputError`. In the pipeline they are
stored in the artefact, and pass to all that is built from it.
"""

import inspect
import traceback
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, fields
from itertools import takewhile
from typing import Any

from gtrade.errors import InputError


@dataclass(frozen=True)
class Notice:
    """One doubt. It may name files, columns, countries and activities, but never a firm."""

    code: str
    """Lower case with hyphens. It is stable, since `checks.accept` names it."""
    cause: str
    remedy: str
    share: float | None = None
    """The fraction of value affected, where that has a meaning."""
    stops: bool = False
    """Whether it is almost surely a mistake, which ends a run unless it is accepted."""

    @property
    def message(self) -> str:
        affected = "" if self.share is None else f" ({self.share:.1%} of value)"
        return f"{self.cause.rstrip('.')}{affected}. {self.remedy}{'' if self.remedy[-1] in '.?' else '.'}"

    def __str__(self) -> str:
        return f"[{self.code}] {self.message}"

    def as_json(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message} | asdict(self)

    @classmethod
    def from_json(cls, entry: Mapping[str, Any]) -> "Notice":
        return cls(**{field.name: entry[field.name] for field in fields(cls)})


class GtradeWarning(UserWarning):
    """A result may be wrong. `notice` has the code, the cause, the share of value affected and the remedy."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice)
        self.notice = notice


_collected: ContextVar[list[Notice] | None] = ContextVar("collected", default=None)
_accepted: ContextVar[frozenset[str]] = ContextVar("accepted", default=frozenset())


def warn(code: str, cause: str, remedy: str, share: float | None = None) -> None:
    """Say that a result is doubtful."""
    notify(Notice(code, cause, remedy, None if share is None else float(share)))


def stop(code: str, cause: str, remedy: str, share: float | None = None) -> None:
    """Say that an input is almost surely a mistake. This returns if the user accepts it, so go on sensibly.

    It returns within a job too, which fails at its end with all its stops at once.
    """
    notify(Notice(code, cause, remedy, None if share is None else float(share), stops=True))


def notify(notice: Notice) -> None:
    """Hand a notice to whoever is collecting, or else to the Python user."""
    if (collected := _collected.get()) is not None:
        collected.append(notice)
    elif notice.stops and notice.code not in _accepted.get():
        raise InputError(f"{notice} To go on all the same, call it within `with gtrade.accepting({notice.code!r}):`.")
    else:
        warnings.warn(GtradeWarning(notice), stacklevel=_depth())


def _depth() -> int:
    """How far up the stack the user's own line is."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    modules = (frame.f_globals.get("__name__", "").partition(".")[0] for frame in frames)
    return sum(1 for _ in takewhile({"gtrade", "contextlib", "functools"}.__contains__, modules))


@contextmanager
def accepting(*codes: str) -> Iterator[None]:
    """Within this block, the stops with these codes are warnings. The setting `checks.accept` does the same."""
    token = _accepted.set(_accepted.get() | set(codes))
    try:
        yield
    finally:
        _accepted.reset(token)


@contextmanager
def collecting() -> Iterator[list[Notice]]:
    """Gather the notices of this block in a list, and raise none. A thread that the block starts is outside it."""
    collected: list[Notice] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)


def refuse(notices: Iterable[Notice], accepted: Collection[str]) -> None:
    """Raise every stop that is not accepted."""
    if stops := [notice for notice in dict.fromkeys(notices) if notice.stops and notice.code not in accepted]:
        raise InputError(*(f"{stop} To go on all the same, add --set checks.accept={stop.code}." for stop in stops))


@contextmanager
def refusing(notices: list[Notice], accepted: Collection[str]) -> Iterator[None]:
    """`refuse` once the block ends. If it fails, a stop is the likelier cause, so that is reported first."""
    try:
        yield
    except Exception as error:
        try:
            refuse(notices, accepted)
        except InputError as stopped:
            raise InputError(*stopped.problems, *(error.problems if isinstance(error, InputError) else ())) from None
        raise
    refuse(notices, accepted)

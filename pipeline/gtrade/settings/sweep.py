"""Settings of a sweep: one rule, run for every combination of some other settings."""

import math
import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

from pydantic import Field, field_validator

from gtrade.settings.base import Section

MOST_RUNS = 5000
EMPTY = ("", "null")
"""Values that leave a setting out, as for a synthetic input."""


class Axis(Section):
    """A dotted setting and the values that it takes."""

    setting: str
    values: tuple[str, ...]


class SweepSettings(Section):
    """What `gtrade run sweep` varies."""

    rule: str = "counterfactual"
    """The rule to run for each combination. Any rule of any paper will do."""
    over: tuple[Axis, ...] = ()
    """A setting and its values, as in shocks.rho=2,3,5 or world.file=wiod2013:1995..2011. Repeatable."""
    draws: int = Field(1, ge=1, le=MOST_RUNS)
    """Seeds for each combination, counted up from `seed`. Several give bands over synthetic draws."""
    show: tuple[str, ...] = ()
    """A number of the rule's --json to print. Repeatable. Left out, the first four are printed."""

    @field_validator("show", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("over", mode="before")
    @classmethod
    def _axes(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return [{"setting": setting, "values": values} for setting, values in given.items()]
        listed = [given] if isinstance(given, str) else given
        return [_parsed(axis) if isinstance(axis, str) else axis for axis in listed] if listed else ()

    @field_validator("over")
    @classmethod
    def _checked(cls, axes: tuple[Axis, ...]) -> tuple[Axis, ...]:
        if len({axis.setting for axis in axes}) < len(axes):
            raise ValueError("a setting is named twice; list all its values at once")
        axes = tuple(map(_written_out, axes))
        if (count := math.prod(len(axis.values) for axis in axes)) > MOST_RUNS:
            raise ValueError(f"the sweep has {count:,} runs, and at most {MOST_RUNS:,} are allowed. Split it")
        return axes


def _parsed(text: str) -> dict[str, Any]:
    setting, equals, values = text.partition("=")
    if not equals:
        raise ValueError("write a setting and its values, as in shocks.rho=2,3,5")
    return {"setting": setting.strip(), "values": [value.strip() for value in values.split(",")]}


def _written_out(axis: Axis) -> Axis:
    """The axis with its ranges written out."""
    if axis.setting.startswith("shocks.sweep") or not axis.values:
        raise ValueError(f"{axis.setting} needs values, and cannot be a setting of the sweep itself")
    values = list(islice((one for text in axis.values for one in _range(text)), MOST_RUNS + 1))
    if len(values) > MOST_RUNS:
        raise ValueError(f"{axis.setting} takes more than the {MOST_RUNS:,} values that a sweep can run")
    return Axis(setting=axis.setting, values=tuple(dict.fromkeys(values)))


def _range(text: str) -> list[str]:
    """wiot_1995..1997.RData is three names."""
    if not (found := re.fullmatch(r"(.*?)(\d+)\.\.(\d+)(.*)", text)):
        return [text]
    if max(len(found[2]), len(found[3])) > 18 or not 0 <= int(found[3]) - int(found[2]) < MOST_RUNS:
        raise ValueError(f"the range in {text[:60]} must run upwards, over at most {MOST_RUNS:,} numbers")
    numbers = range(int(found[2]), int(found[3]) + 1)
    return [f"{found[1]}{number:0{len(found[2])}}{found[4]}" for number in numbers]

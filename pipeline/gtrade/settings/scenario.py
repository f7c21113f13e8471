"""Scenario files: what they may say, and reading them. Names are matched to an economy in `shocks.scenario`."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from gtrade.errors import InputError, suggest
from gtrade.settings.base import Section
from gtrade.settings.shocks import shipped_scenarios
from gtrade.settings.yaml_files import read_yaml

Names = Annotated[tuple[str, ...], BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given])]

_PAIRS = {"size", "origin", "destination", "both_ways"}
_KEYS = {"productivity": {"size", "country"}, "demand": _PAIRS, "trade_cost": _PAIRS, "exit": {"destination"}}


class FirmGroup(Section):
    """Some of home's firms, among those in the entry's sectors. Size is value added in the data."""

    ids: Names | None = None
    largest: int | None = Field(None, ge=1, strict=True)
    """This many firms."""
    top: float | None = Field(None, gt=0, le=1)
    """This fraction of firms, from the largest."""
    bottom: float | None = Field(None, gt=0, le=1)
    """This fraction of firms, from the smallest."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError("give exactly one of ids, largest, top and bottom")
        return self


class Entry(Section):
    """One shock. Whatever it does not narrow down, it applies to in full."""

    kind: Literal["productivity", "demand", "trade_cost", "exit"]
    name: str = ""
    size: float = Field(0, gt=-1)
    country: Names = ("all",)
    origin: Names = ("all",)
    destination: Names = ("all",)
    both_ways: bool = False
    sector: Names = ("all",)
    firms: FirmGroup | None = None

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        allowed = _KEYS[self.kind] | {"kind", "name", "sector", "firms"}
        if spare := sorted(self.model_fields_set - allowed):
            raise ValueError(f"{self.kind} takes no {' or '.join(spare)}. It takes {', '.join(sorted(allowed))}")
        if self.kind == "exit" and self.firms is None:
            raise ValueError("say which firms exit, as in firms: {largest: 1}")
        if self.kind != "exit" and "size" not in self.model_fields_set:
            raise ValueError("it has no size. Write size: 0.1 for 10%")
        if self.firms and self.both_ways:
            raise ValueError("a shock to firms falls on their sales, so it cannot go both ways")
        return self


class Scenario(Section):
    """Shocks that happen together. Where they overlap, their gross changes multiply."""

    description: str = ""
    shocks: tuple[Entry, ...]


def entry_label(number: int, name: Any) -> str:
    """How a message refers to an entry, given its position from 0."""
    return f"entry {number + 1}" + (f" ({name})" if name else "")


def read_scenario(file: Path | str) -> Scenario:
    """The scenario in a YAML file, or the shipped one of this name."""
    path = shipped_scenarios().get(str(file), Path(file))
    content = read_yaml(path)
    if not isinstance(content, dict) or not isinstance(content.get("shocks"), list) or not content["shocks"]:
        raise InputError(
            f"{path.name}: a scenario needs a list of entries under `shocks:`, "
            "such as `- {kind: productivity, country: DEU, size: 0.1}`."
        )
    try:
        return Scenario.model_validate(content)
    except ValidationError as error:
        raise InputError(*(f"{path.name}{_explain(fault, content['shocks'])}" for fault in error.errors())) from None


def _explain(fault: Any, entries: list[Any]) -> str:
    place, keys, section = "", fault["loc"], Scenario.model_fields
    if keys[0] == "shocks":
        entry, keys = entries[keys[1]], keys[2:]
        place = f", {entry_label(fault['loc'][1], isinstance(entry, dict) and entry.get('name'))}"
        section = (FirmGroup if keys[:1] == ("firms",) and len(keys) > 1 else Entry).model_fields
    key = ".".join(part for part in keys if isinstance(part, str))
    if fault["type"] == "extra_forbidden":
        return f"{place}: there is no key {key!r}. {suggest(str(keys[-1]), section)}"
    cause = "write it as `key: value` pairs" if fault["type"] == "model_type" else fault["msg"]
    cause = cause.removeprefix("Value error, ")
    return f"{place}{f', {key}' if key else ''}: {cause[0].lower()}{cause[1:]}."

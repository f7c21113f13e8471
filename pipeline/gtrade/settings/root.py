"""All settings together, and how they are loaded and changed."""

from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal

import yaml
from pydantic import BaseModel, Field, ValidationError
from pydantic.fields import FieldInfo

from gtrade.errors import InputError, suggest
from gtrade.settings.advantage import AdvantageSettings
from gtrade.settings.base import Section, UserPath
from gtrade.settings.data import FirmSettings, SyntheticSettings, WorldSettings
from gtrade.settings.matching import MatchingSettings
from gtrade.settings.network import NetworkSettings
from gtrade.settings.shocks import ShocksSettings
from gtrade.settings.volatility import VolatilitySettings
from gtrade.shipped import shipped

NAMED_CONFIGS = ("default", "smoke")


class EstimateSettings(Section):
    """What `gtrade run estimate` estimates."""

    model: Literal["advantage", "network", "matching"] = "advantage"
    """The model to estimate."""
    moments: UserPath | None = None
    """File of moments to match, in place of the model's own setting."""


class Disclosure(Section):
    """What `gtrade export` suppresses. The defaults are the French rule."""

    min_firms: int = Field(3, ge=2)
    """The fewest firms that a cell may hold."""
    max_top_share: float = Field(0.85, gt=0, le=1)
    """No firm may make up this share of a cell, or more."""
    significant_digits: int | None = Field(None, ge=1)
    """Round whatever comes from firms' records to this many digits."""


class Settings(Section):
    """Every setting."""

    seed: int = Field(0, ge=0)
    """Seed of every random draw."""
    threads: int = Field(8, ge=1)
    """The most threads that one job may take, within --cores. They change no result."""
    world: WorldSettings = WorldSettings()
    firms: FirmSettings = FirmSettings()
    synthetic: SyntheticSettings = SyntheticSettings()
    shocks: ShocksSettings = ShocksSettings()
    volatility: VolatilitySettings = VolatilitySettings()
    advantage: AdvantageSettings = AdvantageSettings()
    network: NetworkSettings = NetworkSettings()
    matching: MatchingSettings = MatchingSettings()
    estimate: EstimateSettings = EstimateSettings()
    export: Disclosure = Disclosure()

    def updated(self, changes: Mapping[str, Any], folder: Path | None = None) -> "Settings":
        """A copy with some settings changed. Keys are dotted, as in {"shocks.rho": 5}, or nested.

        Relative paths start at `folder`, by default the working directory.
        """
        values = self.model_dump()
        for key, value in changes.items():
            _assign(values, str(key), value)
        try:
            return Settings.model_validate(values, context={"folder": folder or Path.cwd()})
        except ValidationError as error:
            raise InputError(*map(_explain, error.errors())) from None


def load_settings(configs: Iterable[str | Path] = (), changes: Mapping[str, Any] | None = None) -> Settings:
    """The defaults, then each config file in turn (a path, or the name `smoke`), then `changes`."""
    settings = Settings()
    for config in configs:
        named = config in NAMED_CONFIGS
        path = shipped("config") / f"{config}.yaml" if named else Path(config).expanduser()
        values = read_yaml(path) or {}
        if not isinstance(values, dict):
            raise InputError(f"{path}: this is not a list of `key: value` settings. `gtrade init` writes one.")
        try:
            settings = settings.updated(values, path.resolve().parent)
        except InputError as error:
            raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    return settings.updated(changes or {})


class _Loader(yaml.SafeLoader):
    """YAML without two surprises: NO is Norway, not false, and 0123 is an identifier, not octal."""


def _boolean(loader: yaml.SafeLoader, node: Any) -> bool | str:
    return {"true": True, "false": False}.get(node.value.lower(), node.value)


def _integer(loader: yaml.SafeLoader, node: Any) -> int | str:
    return node.value if node.value.startswith("0") and node.value != "0" else loader.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:bool", _boolean)
_Loader.add_constructor("tag:yaml.org,2002:int", _integer)


def read_yaml(path: Path) -> Any:
    """The content of a user's YAML file, or an error that says where it is malformed."""
    try:
        return yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: this is not valid YAML: {error}") from None


def parse_value(text: str) -> Any:
    """A setting's value as typed on the command line: text, unless it is null, a [list] or a {map}."""
    if text in ("", "null") or text[0] in "[{":
        try:
            return yaml.load(text, _Loader)
        except yaml.YAMLError:
            return text
    return text


def fields(section: type[BaseModel] = Settings, prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every dotted key with its field, each section before its members."""
    for name, field in section.model_fields.items():
        yield prefix + name, field
        if isinstance(field.default, BaseModel):
            yield from fields(type(field.default), f"{prefix}{name}.")


def shown_values(settings: Settings) -> dict[str, str]:
    """Every setting as text, by dotted key. Of a path, only its last part is shown."""
    values = {key: attrgetter(key)(settings) for key, field in fields() if not isinstance(field.default, BaseModel)}
    return {key: _shown(value) for key, value in values.items()}


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value))
    return Path(value).name if isinstance(value, str | Path) and Path(value).is_absolute() else str(value)


def _assign(values: dict[str, Any], key: str, value: Any) -> None:
    name, dot, rest = key.partition(".")
    if dot:
        value = {rest: value}
    if isinstance(value, Mapping) and isinstance(values.get(name), dict):
        for inner, member in value.items():
            _assign(values[name], str(inner), member)
    elif value is not None or not isinstance(values.get(name), dict):  # An empty heading changes nothing.
        values[name] = value


def _explain(error: Any) -> str:
    key = ".".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        given = error["input"]
        if isinstance(given, dict) and given:
            key += f".{next(iter(given))}"
        known = [name for name, _ in fields()]
        same_name = [name for name in known if name.rpartition(".")[2] == key]
        return f"Unknown setting {key!r}. {suggest(same_name[0] if same_name else key, known)}"
    cause = error["msg"].removeprefix("Value error, ").rstrip(".")
    given = "" if isinstance(error["input"], dict) else f" is {error['input']!r}"
    return f"Setting {key}{given}: {cause[0].lower()}{cause[1:]}."

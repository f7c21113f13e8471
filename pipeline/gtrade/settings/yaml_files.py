"""Read the YAML that users write: config files, scenarios and values on the command line."""

from pathlib import Path
from typing import Any

import yaml

from gtrade.errors import InputError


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

"""Read the YAML that users write: config files, scenarios and values on the command line."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from gtrade.errors import InputError

FILE_BYTES = 5 * 10**6
DEPTH = 30
ALIASED_VALUES = 10_000
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_HINTS = {"escape": "Put a Windows path in single quotes", "'\\t'": "Indent with spaces"}


class _Refused(yaml.MarkedYAMLError):
    """YAML that is well formed, but that no one means."""

    def __init__(self, problem: str, mark: Any) -> None:
        super().__init__(problem=problem, problem_mark=mark)


class _Loader(yaml.SafeLoader):
    """YAML without its surprises: NO is Norway, not false, 0123 is an identifier, not octal, and no key is lost."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._aliased = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if self._depth >= DEPTH:
            raise _Refused(f"it is nested over {DEPTH} deep. Check its brackets", event.start_mark)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if isinstance(event, yaml.AliasEvent):
            self._count(node, self._depth, event.start_mark)
        elif isinstance(node, yaml.MappingNode):
            _refuse_repeats(node)
        return node

    def _count(self, node: Any, depth: int, mark: Any) -> None:
        """Count what an alias stands for. One inside the very value that it names has no end."""
        self._aliased += 1
        if self._aliased > ALIASED_VALUES or depth > DEPTH or node.end_mark is None:
            raise _Refused("its aliases (*name) stand for too many values. Write the values out", mark)
        for member in node.value if isinstance(node, yaml.CollectionNode) else ():
            self._count(member[1] if isinstance(member, tuple) else member, depth + 1, mark)


def _refuse_repeats(mapping: yaml.MappingNode) -> None:
    """The later of two keys would win in silence. `a.b: 1` and `a: {b: 2}` are the same key too."""
    seen: set[str] = set()
    for key, value in mapping.value:
        if isinstance(key, yaml.ScalarNode) and key.value != "<<":
            names = {key.value, *_dotted(key.value, value)}
            if repeated := sorted(names & seen, key=len):
                remedy = "Keep one; or, if a new entry of a list starts here, put a dash before it"
                raise _Refused(f"the key {repeated[0][:60]!r} is repeated. {remedy}", key.start_mark)
            seen |= names


def _dotted(name: str, value: yaml.Node) -> Iterator[str]:
    if not isinstance(value, yaml.MappingNode):
        yield name
    for key, member in value.value if isinstance(value, yaml.MappingNode) else ():
        if isinstance(key, yaml.ScalarNode):
            yield from _dotted(f"{name}.{key.value}", member)


def _boolean(loader: yaml.SafeLoader, node: Any) -> bool | str:
    return {"true": True, "false": False}.get(node.value.lower(), node.value)


def _integer(loader: yaml.SafeLoader, node: Any) -> int | str:
    octal, base_60 = node.value.startswith("0") and node.value != "0", ":" in node.value
    return node.value if octal or base_60 else loader.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:bool", _boolean)
_Loader.add_constructor("tag:yaml.org,2002:int", _integer)


def read_yaml(path: Path) -> Any:
    """The content of a user's YAML file, or an error that says where it is malformed."""
    try:
        with path.open("rb") as file:
            content = file.read(FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if len(content) > FILE_BYTES:
        raise InputError(f"{path}: it is over {FILE_BYTES // 10**6} MB, too large for settings. Check the path.")
    try:
        return yaml.load(_decoded(content), _Loader)
    except _Refused as error:
        raise InputError(f"{path}{_line(error)}: {error.problem}.") from None
    except (yaml.YAMLError, ValueError) as error:
        cause = str(getattr(error, "problem", error)).partition("\n")[0][:120]
        remedy = next((hint for word, hint in _HINTS.items() if word in cause), "Check its quotes, colons and indents")
        raise InputError(f"{path}{_line(error)}: this is not valid YAML: {cause}. {remedy}.") from None


def _decoded(content: bytes) -> str:
    """As its byte-order mark says, or else UTF-8 with any other byte read as Windows-1252."""
    try:
        return content.decode(next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8-sig"))
    except UnicodeDecodeError:
        text = content.decode("utf-8-sig", "surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _line(error: Exception) -> str:
    mark = getattr(error, "problem_mark", None)
    return f", line {mark.line + 1}" if mark else ""


def parse_value(text: str) -> Any:
    """A setting's value as typed on the command line: text, unless it is null, a [list] or a {map}."""
    if text in ("", "null") or text[0] in "[{":
        try:
            return yaml.load(text, _Loader)
        except _Refused as error:
            raise InputError(f"In the value {text[:40]!r}, {error.problem}.") from None
        except (yaml.YAMLError, ValueError):
            return text
    return text

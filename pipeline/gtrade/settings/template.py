"""The commented config file: `config/default.yaml`, and what `gtrade init` writes."""

import json
import textwrap
from collections.abc import Iterator

from pydantic import BaseModel

from gtrade.settings.presets import MEMBERS
from gtrade.settings.root import Settings, json_values

HEADER = """\
## Every gtrade setting. To change one, remove the "# " before it. Pass this file with --config.
## Paths are relative to this file. On Windows, write them with / or in 'single quotes'.
"""


def config_text(settings: Settings) -> str:
    """Every setting under its description, commented out unless the user gave it, so that presets still apply."""
    from_preset = {f"shocks.{name}" for name in MEMBERS if name not in settings.shocks.given_after({}, "command")}
    live = settings.changed().keys() - from_preset
    entries = {
        key: f"{'' if key in live else '# '}{key.rpartition('.')[2]}: {json.dumps(value, ensure_ascii=False)}"
        for key, value in json_values(settings).items()
    }
    return HEADER + "\n".join(_lines(Settings, entries, prefix="", described=set())) + "\n"


def _lines(section: type[BaseModel], entries: dict[str, str], prefix: str, described: set[type]) -> Iterator[str]:
    # A kind of section that recurs, such as a table's format, is explained the first time only.
    explain, indent = section not in described, "  " * prefix.count(".")
    described.add(section)
    for name, field in section.model_fields.items():
        if not field.repr:
            continue
        nested = type(field.default) if isinstance(field.default, BaseModel) else None
        if not indent:
            yield ""
        comment = field.description or (nested.__doc__ if nested and nested not in described else None)
        if comment and explain:
            lead = f"{indent}## "
            yield textwrap.fill(" ".join(comment.split()), 110, initial_indent=lead, subsequent_indent=lead)
        if nested:
            yield f"{indent}{name}:"
            yield from _lines(nested, entries, f"{prefix}{name}.", described)
        else:
            yield indent + entries[prefix + name]

"""The commented config file: `config/default.yaml`, and what `gtrade init` writes."""

import json
import textwrap
from collections.abc import Iterator

from pydantic import BaseModel

from gtrade.settings.root import Settings

HEADER = """\
# Every gtrade setting. Keep the lines that you change and pass the file with --config.
# Paths are relative to this file. On Windows, write them with / or in 'single quotes'.
"""


def config_text(settings: Settings) -> str:
    """Every setting with its value, under its description."""
    return HEADER + "\n".join(_lines(settings, indent="", described=set())) + "\n"


def _lines(section: BaseModel, indent: str, described: set[type]) -> Iterator[str]:
    # A kind of section that recurs, such as a table's format, is explained the first time only.
    explain = type(section) not in described
    described.add(type(section))
    values = section.model_dump(mode="json")
    for name, field in type(section).model_fields.items():
        member = getattr(section, name)
        nested = isinstance(member, BaseModel)
        if not indent:
            yield ""
        first_of_kind = nested and type(member) not in described
        comment = field.description or (member.__doc__ if first_of_kind else None)
        if comment and explain:
            lead = f"{indent}# "
            yield textwrap.fill(" ".join(comment.split()), 110, initial_indent=lead, subsequent_indent=lead)
        if nested:
            yield f"{indent}{name}:"
            yield from _lines(member, indent + "  ", described)
        else:
            yield f"{indent}{name}: {json.dumps(values[name], ensure_ascii=False)}"

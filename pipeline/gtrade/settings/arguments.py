"""A function's keyword arguments, checked as the settings of the same names are."""

from typing import Any, TypeVar

from pydantic import ValidationError

from gtrade.errors import InputError, suggest
from gtrade.settings.base import Section

Kind = TypeVar("Kind", bound=Section)


def validated(section: type[Kind], /, **given: Any) -> Kind:
    """The section with these values, or an `InputError` that names each bad one."""
    if unknown := [name for name in given if name not in section.model_fields]:
        raise InputError(*(f"There is no option {name!r}. {suggest(name, section.model_fields)}" for name in unknown))
    try:
        return section(**given)
    except ValidationError as error:
        raise InputError(*(f"{e['loc'][0]} is {e['input']!r}. {e['msg']}." for e in error.errors())) from None

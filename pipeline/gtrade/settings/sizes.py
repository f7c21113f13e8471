"""Sizes of shocks, as a fraction or a percentage."""

from decimal import Decimal, InvalidOperation
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator

from gtrade.errors import InputError


def parse_size(given: Any) -> float:
    """A finite fraction, from 0.1, "0.1", "10%" or "+10 %"."""
    text = repr(float(given)) if isinstance(given, Real) and not isinstance(given, bool) else str(given).strip()
    try:
        # Decimal, so that 0.7% is the same number as 0.007, and finds the same artefacts.
        size = Decimal(text.removesuffix("%").strip().replace("−", "-")) / (100 if text.endswith("%") else 1)
        if size.is_finite():
            return float(size)
    except (InvalidOperation, ArithmeticError):
        pass
    raise InputError(f"A size must be a finite number, such as 0.1 or 10%, and {text[:40]!r} is not.")


Size = Annotated[float, BeforeValidator(parse_size)]

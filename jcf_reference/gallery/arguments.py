"""Check the sizes that the gallery's functions take."""

import numbers
from typing import Any

from jcf_reference.inputs import MAX_ORDER


def as_count(value: Any, name: str, least: int = 0) -> int:
    """The value as an integer from `least` up to the largest order of a matrix."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not least <= int(value) <= MAX_ORDER:
        raise ValueError(f"{name} must lie between {least} and {MAX_ORDER}, but is {value}")
    return int(value)

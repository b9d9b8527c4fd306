"""Check the integers that the methods of a result take."""

import numbers
from typing import Any


def as_integer(value: Any, name: str) -> int:
    """The value as a Python integer."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    return int(value)


def as_position(i: Any, count: int) -> int:
    """A position in `eigenvalues`. A negative one counts from the end."""
    position = as_integer(i, "i, the position in eigenvalues,")
    if not -count <= position < count:
        raise IndexError(f"i is {i}, but the number of distinct eigenvalues is {count}")
    return position % count

"""Taylor series of polynomials, and their quotients.

Only sums and products are taken, so the numbers may be doubles, exact, or arrays of them.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any


def taylor_coefficients(p: Iterable[Any], z: Any, count: int) -> list[Any]:
    """p(z), p′(z), p″(z)/2, …, by repeated synthetic division. p has its highest degree first."""
    rest, found = list(p), []
    for _ in range(count):
        *rest, remainder = accumulate(rest or [0], lambda partial, c: partial * z + c)
        found.append(remainder)
    return found


def series_quotient(top: Sequence[Any], bottom: Sequence[Any], reciprocal: Any) -> list[Any]:
    """As many terms of top / bottom as top has. `reciprocal` is that of bottom[0]."""
    found: list[Any] = []
    for c in top:
        known = sum(q * b for q, b in zip(reversed(found), bottom[1:], strict=False))
        found.append((c - known) * reciprocal)
    return found

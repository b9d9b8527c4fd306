"""The roots of a real quadratic, written with one square root."""

import math
from typing import NamedTuple

from jcf_reference.exact.polynomials import Polynomial

SMALL_FACTORS = range(2, 100)  # squares of these leave the radicand; all would need factoring


class Surd(NamedTuple):
    """(a + b √radicand) / c, in lowest terms. The radicand is negative for a complex root."""

    a: int
    b: int
    radicand: int
    c: int


def quadratic_root(q: Polynomial, denominator: int, upper: bool) -> Surd:
    """The larger or the smaller root of x² + q₁ x + q₂, over the denominator."""
    radicand, b = q[1] ** 2 - 4 * q[2], 1
    for k in (math.isqrt(abs(radicand)), denominator, *SMALL_FACTORS):
        while k > 1 and radicand % (k * k) == 0:
            radicand, b = radicand // (k * k), b * k
    common = math.gcd(q[1], b, 2 * denominator)
    b = b // common * (1 if upper else -1)
    return Surd(-q[1] // common, b, radicand, 2 * denominator // common)

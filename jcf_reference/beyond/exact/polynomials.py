"""Monic polynomials with integer coefficients, highest degree first."""

import math
from collections.abc import Iterable
from itertools import count
from typing import Any, TypeAlias

Polynomial: TypeAlias = tuple[Any, ...]


def degree(p: Polynomial) -> int:
    """The degree."""
    return len(p) - 1


def product_of(factors: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    """The product of monic polynomials, each raised to its power."""
    result = [1]
    for q, power in factors:
        for _ in range(power):
            before, result = result, result + [0] * degree(q)
            for j, c in enumerate(q[1:], 1):
                result[j : j + len(before)] = [
                    r + c * b for r, b in zip(result[j:], before, strict=False)
                ]
    return tuple(result)


def quotient(p: Polynomial, q: Polynomial) -> Polynomial | None:
    """The polynomial p / q, or None if q does not divide p."""
    rest, length = list(p), max(len(p) - degree(q), 0)
    for i in range(length):
        for j, c in enumerate(q[1:], i + 1):
            rest[j] -= rest[i] * c
    return None if any(rest[length:]) else tuple(rest[:length])


def divide(p: Polynomial, q: Polynomial) -> Polynomial:
    """The polynomial p / q, for a factor q of p."""
    result = quotient(p, q)
    assert result is not None
    return result


def gcd(p: Polynomial, q: Polynomial) -> Polynomial:
    """The greatest common divisor, where q need not be monic.

    Euclid's algorithm would make the coefficients swell. So take the gcd of the two values at a
    large x, and read its digits in base x as coefficients. If that polynomial divides both, it is
    the greatest that does, as x is more than twice as large as any root.
    """
    x = 4 * max(map(abs, p + q)) + 1
    for attempt in count():
        value, digits = math.gcd(evaluate(p, x), evaluate(q, x)), []
        while value:
            value, digit = divmod(value + x // 2, x)
            digits.append(digit - x // 2)
        content = math.gcd(*digits)
        g = tuple(digit // content for digit in reversed(digits))
        if g[0] == 1 and quotient(p, g) is not None and quotient(q, g) is not None:
            break
        x = x * x + 2 * attempt
    return g


def evaluate(p: Polynomial, x: Any) -> Any:
    """p(x), by Horner's rule."""
    value = 0
    for c in p:
        value = value * x + c
    return value


def derivative(p: Polynomial) -> Polynomial:
    """p′, which is not monic."""
    return tuple(c * (degree(p) - i) for i, c in enumerate(p[:-1]))


def squarefree_factors(p: Polynomial) -> dict[int, Polynomial]:
    """For each multiplicity, the polynomial whose simple roots are the roots of p that have it."""
    multiple = gcd(p, derivative(p))
    remaining, factors = divide(p, multiple), {}
    for multiplicity in range(1, len(p)):
        higher = gcd(remaining, multiple)
        if higher != remaining:
            factors[multiplicity] = divide(remaining, higher)
        remaining, multiple = higher, divide(multiple, higher)
    return factors

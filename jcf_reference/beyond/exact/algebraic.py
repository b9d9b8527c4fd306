"""Algebraic numbers: polynomials in a root θ, and the roots of a quadratic as radicals."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from jcf_reference.beyond.exact.gaussian import over_common_denominator, ratio, ratios, reciprocal
from jcf_reference.beyond.exact.polynomials import Polynomial, degree

SMALL_FACTORS = range(2, 100)  # squares of these leave the radicand; all would need factoring


@dataclass(frozen=True)
class Algebraic:
    """A polynomial in θ, reduced by q(θ) = 0. It adds and multiplies with numbers and arrays."""

    coefficients: tuple[Any, ...]
    """Lowest power first. They are exact numbers, real or `Gaussian`, or arrays of them."""
    q: Polynomial

    __array_ufunc__ = None  # an array leaves a product with one of these to us

    @classmethod
    def of(cls, coefficients: list[Any], q: Polynomial) -> "Algebraic":
        """The remainder of a polynomial of any degree. The list is used up."""
        while len(coefficients) > degree(q):
            top = coefficients.pop()
            for i, c in enumerate(q[1:], 1):
                coefficients[-i] = coefficients[-i] - top * c
        return cls(tuple(coefficients), q)

    def __add__(self, other: Any) -> "Algebraic":
        pairs = zip_longest(self.coefficients, _coefficients(other), fillvalue=0)
        return Algebraic(tuple(a + b for a, b in pairs), self.q)

    def __mul__(self, other: Any) -> "Algebraic":
        theirs = _coefficients(other)
        product = [0] * (len(self.coefficients) + len(theirs) - 1)
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(theirs, i):
                product[j] = product[j] + a * b
        return Algebraic.of(product, self.q)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> "Algebraic":
        return self + other * -1

    def __pow__(self, k: int) -> "Algebraic":
        result = Algebraic((1,), self.q)
        for bit in f"{k:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def __bool__(self) -> bool:
        return any(map(np.count_nonzero, self.coefficients))

    def __getitem__(self, index: Any) -> "Algebraic":
        return self.map(lambda C: C[index])

    def map(self, linear: Callable[[Any], Any]) -> "Algebraic":
        """Apply a linear map to an array of these numbers."""
        return Algebraic(tuple(map(linear, self.coefficients)), self.q)

    def inverse(self) -> "Algebraic":
        """The reciprocal, by Euclid's algorithm: each remainder is a known multiple of self."""
        a, b = list(self.q[::-1]), _trimmed(self.coefficients)
        s, t = Algebraic((0,), self.q), Algebraic((1,), self.q)
        while len(b) > 1:
            while len(a) >= len(b):
                c, shift = a[-1] * reciprocal(b[-1]), [0] * (len(a) - len(b))
                a = _trimmed([x - c * y for x, y in zip(a, shift + b, strict=True)])
                s -= t * Algebraic((*shift, c), self.q)
            a, b, s, t = b, a, t, s
        return t * reciprocal(b[0]) if degree(self.q) else self

    def cleared(self) -> "Algebraic":
        """The positive multiple of an array whose integers have no common factor."""
        integers, denominator = over_common_denominator(np.ravel(self.coefficients).tolist())
        content = math.gcd(*(part for x in integers for part in (x.real, x.imag)))
        return self.map(lambda C: ratios(C, ratio(content, denominator)))


def _trimmed(coefficients: Any) -> list[Any]:
    return np.trim_zeros(list(coefficients), "b")


def _coefficients(x: Any) -> tuple[Any, ...]:
    return x.coefficients if isinstance(x, Algebraic) else (x,)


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

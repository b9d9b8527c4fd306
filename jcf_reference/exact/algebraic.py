"""Polynomials in a root θ of a monic integer polynomial."""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from jcf_reference.exact.polynomials import Polynomial, degree


@dataclass(frozen=True)
class Algebraic:
    """A polynomial in θ, reduced by q(θ) = 0. It adds and multiplies with numbers and arrays."""

    coefficients: tuple[Any, ...]
    """Lowest power first. They are integers, real or `Gaussian`, or arrays of them."""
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


def _coefficients(x: Any) -> tuple[Any, ...]:
    return x.coefficients if isinstance(x, Algebraic) else (x,)
